// A process for one test. Node itself loads only what our loader cannot.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { deserialize } from 'node:v8';
import { createCompiler } from '../../loader/compiler.js';
import { openLoader } from '../../loader/open/open-loader.js';
import { codeOf } from '../../model/user-error.js';
import { encodeFrame } from '../frames.js';
import { FRAME_DESCRIPTOR, TASK_DESCRIPTOR, type ProcessTask } from '../protocol.js';
import { Builtins } from './builtins.js';
import { Channel } from './channel.js';
import { waitForDebugger } from './debugger.js';
import { Workbench } from './workbench.js';

const { writeSync } = fs;
const { job, settings } = deserialize(fs.readFileSync(TASK_DESCRIPTOR)) as ProcessTask;

function writeAll(bytes: Buffer): void {
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(FRAME_DESCRIPTOR, bytes, at);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
    }
  }
}

if (settings.inspectBrk) waitForDebugger();

const channel = new Channel(job, (frame) => {
  let bytes = Buffer.alloc(0);
  encodeFrame(frame, (size) => ({ bytes: (bytes = Buffer.allocUnsafeSlow(size)), at: 0 }));
  writeAll(bytes);
});

const builtins = new Builtins();
const workbench: Workbench = new Workbench(settings, {
  builtin: (id, style) => builtins.get(id, style, workbench.loader),
  compiler: createCompiler(settings.root),
  // What Node itself loads cannot be followed.
  cannotTake: () => workbench.inputs.noteAnything(),
});
openLoader(workbench.loader);
// What Node loads gets the worker's versions of built-in functions too.
syncBuiltinESMExports();
void workbench.run(job, channel).then(({ ending }) => channel.stop(ending));
