// Runs a JavaScript or TypeScript file as the main module under our loader, in a process or a thread.
import path from 'node:path';
import { createCompiler } from '../../loader/compiler.js';
import { Loader, type LoaderOptions } from '../../loader/loader.js';
import { openLoader } from '../../loader/open/open-loader.js';
import { putUnderTest } from '../programs/under-test.js';
import { Builtins, coverGetBuiltinModule } from './builtins.js';
import type { MainTask } from './children.js';
import { installTraces } from './traces.js';

/** Node's exit code for a top-level `await` that never settles. */
const UNSETTLED = 13;

const [, task = '', given = ''] = process.argv.splice(1, 3);
const { root, define, execArgv, taskFile } = JSON.parse(task) as MainTask;
const file = path.resolve(given);
process.argv.splice(1, 0, file);
process.execArgv = execArgv;

const builtins = new Builtins();
const options: LoaderOptions = {
  root,
  define,
  compiler: createCompiler(root),
  builtin: (id, style) => builtins.get(id, style, loader),
  cannotTake: () => undefined,
};
const loader: Loader = new Loader(taskFile === undefined ? options : putUnderTest(taskFile, options));
openLoader(loader);
installTraces(loader.units);
coverGetBuiltinModule(loader);
Object.defineProperty(process, 'mainModule', { get: () => loader.main });

let hasEnded = false;
process.on('beforeExit', () => hasEnded || process.once('exit', () => hasEnded || (process.exitCode ??= UNSETTLED)));
loader.runMain(file).then(
  () => (hasEnded = true),
  (error: unknown) => {
    hasEnded = true;
    // It is an uncaught exception, whatever the program does about rejections.
    process.nextTick(() => {
      throw error;
    });
  },
);
