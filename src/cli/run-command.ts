import type { Command } from 'commander';
import { keysFor } from '../config/option-table.js';
import { runTests } from '../run/run.js';
import { addFlags, projectOf } from './flags.js';
import { interruptibly } from './interrupt.js';

const FOOTNOTE = `
Flags that take a list can be repeated, and --no-<flag> turns a switch off.
Exit codes: 0 success, 1 a test failed, 2 the run could not be made,
130 interrupted.`;

export function defineRun(program: Command): void {
  addFlags(program, keysFor('flag'))
    .description("Runs the registered functions, and compares their logs with the ones in git's index.")
    .addHelpText('after', FOOTNOTE)
    .action(async (targets: string[]) => {
      const project = await projectOf(program);
      process.exitCode = await interruptibly(async (signal) => (await runTests(project, targets, { signal })).exitCode);
    });
}
