import type { Command } from 'commander';
import type { Feature } from '../run/feature.js';
import { runTests } from '../run/pipeline.js';
import { addFlags, perform, projectOf } from './flags.js';

const FOOTNOTE = `
Flags that take a list can be repeated, and --no-<flag> turns a switch off.
Exit codes: 0 success, 1 a test failed, 2 the run could not be made,
130 interrupted.`;

export function defineRun(program: Command, features: Feature[]): void {
  addFlags(program)
    .description("Runs the registered functions, and compares their logs with the ones in git's index.")
    .addHelpText('after', FOOTNOTE);
  const modes = features.flatMap(({ mode }) => mode ?? []);
  for (const { flag, help } of modes) program.option(`--${flag}`, help);
  program.action(async (targets: string[], flags: Record<string, unknown>) => {
    const mode = modes.find(({ flag }) => flags[flag]);
    const reload = () => projectOf(program);
    await perform(program, async (project, signal) =>
      mode
        ? mode.run(project, features, { targets, signal, reload })
        : (await runTests(project, features, { targets, signal })).exitCode,
    );
  });
}
