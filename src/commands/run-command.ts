import { Option, type Command } from 'commander';
import { flagLayer } from '../config/layer.js';
import { UserError } from '../model/user-error.js';
import { discardReportsOf } from '../reporters/old-reports.js';
import type { Feature } from '../run/feature.js';
import { runTests } from '../run/pipeline.js';
import { addFlags, perform, projectOf } from './flags.js';
import { HEADINGS } from './help.js';
import { withLikelyCommand } from './mistyped-command.js';

const FOOTNOTE = `
Flags that take a list can be repeated, and --no-<flag> turns a switch off.
Exit codes: 0 success, 1 a test failed, 2 the run could not be made,
130 interrupted.`;

export function defineRun(program: Command, features: Feature[]): void {
  const modes = features.flatMap(({ mode }) => mode ?? []);
  for (const { flag, short, help } of modes) {
    program.addOption(new Option(short ? `${short}, --${flag}` : `--${flag}`, help).helpGroup(HEADINGS.daily));
  }
  addFlags(program)
    .description("Runs the registered functions, and compares their logs with the ones in git's index.")
    .addHelpText('after', FOOTNOTE);
  program.action(async (targets: string[], flags: Record<string, unknown>) => {
    const [mode, other] = modes.filter(({ flag }) => flags[flag]);
    if (mode && other) throw new UserError(`--${mode.flag} does not work with --${other.flag}. Leave one out.`);
    const reload = () => projectOf(program);
    await perform(program, async (project, signal) => {
      discardReportsOf(project);
      return mode
        ? mode.run(project, features, { targets, signal, reload, flags: flagLayer(flags) })
        : (await runTests(project, features, { targets, signal })).exitCode;
    }).catch((error: unknown) => {
      throw withLikelyCommand(error, program);
    });
  });
}
