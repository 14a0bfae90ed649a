import type { Command } from 'commander';
import { keysFor } from '../config/option-table.js';
import { runTests } from '../run/run.js';
import { addFlags, projectOf } from './flags.js';
import { interruptibly } from './interrupt.js';
import { watch } from '../features/watch/watch-loop.js';

const FOOTNOTE = `
Flags that take a list can be repeated, and --no-<flag> turns a switch off.
Exit codes: 0 success, 1 a test failed, 2 the run could not be made,
130 interrupted.`;

export function defineRun(program: Command): void {
  addFlags(program, keysFor('flag'))
    .description("Runs the registered functions, and compares their logs with the ones in git's index.")
    .addHelpText('after', FOOTNOTE)
    .option('--watch', 'Stay, and rerun the tests that each edit affects')
    .action(async (targets: string[], flags: { watch?: boolean }) => {
      const project = await projectOf(program);
      process.exitCode = await interruptibly(async (signal) =>
        flags.watch
          ? watch(project, () => projectOf(program), targets, signal)
          : (await runTests(project, targets, { signal })).exitCode,
      );
    });
}
