// What the command's file loads.
import { COMMAND_FLAGS, tuneEngine } from '../execution/engine-flags.js';
import { forkHostEarly } from '../execution/host-process.js';
import { loadOwnProgram, noteRun } from '../loader/own-program.js';
import type * as Runner from './run.program.js';

// A plain word may be a command that runs no test. A target has a dot, a slash or a colon.
const [first = '-'] = process.argv.slice(2);
const claimHost = /^-(?!h$|-help$|-version$|-dry-run$)|[./:\\]/.test(first) ? forkHostEarly() : undefined;

// Every run needs these, and Node's ready-made bytecode for them is lost once the engine is tuned.
for (const name of ['child_process', 'fs/promises', 'os', 'perf_hooks', 'timers/promises'])
  process.getBuiltinModule(name);
tuneEngine(COMMAND_FLAGS);

const { exports, keepBytecode } = loadOwnProgram<typeof Runner>('run');
process.once('exit', keepBytecode ?? noteRun);
void exports.main(claimHost);
