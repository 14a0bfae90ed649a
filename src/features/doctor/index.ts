import type { Command } from 'commander';
import { addFlags, perform } from '../../commands/flags.js';
import { say } from '../../commands/say.js';
import type { Project } from '../../config/load-project.js';
import { countOf } from '../../model/text.js';
import { UserError } from '../../model/user-error.js';
import { printable, printableName } from '../../reporters/printable.js';
import type { Feature } from '../../run/feature.js';
import { diagnose, type Diagnosis } from './doctor.js';

/** The reporters of a config file are meant for runs, so only one that was asked for here is refused. */
function wantsJson({ options, overrides }: Project): boolean {
  const other = overrides.reporter?.find((name) => name !== 'default' && name !== 'json');
  if (other) throw new UserError(`doctor has no reporter "${other}". Use default or json.`);
  return options.reporter.includes('json');
}

function show({ testCount, findings }: Diagnosis): void {
  for (const { id, cause, detail } of findings) {
    say(`${printableName(id)} (${cause})\n${printable(detail).replace(/^/gm, '  ')}\n`);
  }
  say(`${findings.length > 0 ? countOf(findings.length, 'finding') : 'No findings'} in ${countOf(testCount, 'test')}`);
}

function defineDoctor(program: Command): void {
  const command = addFlags(program.command('doctor'), 'doctor');
  const reporter = command.options.find((option) => option.name() === 'reporter');
  if (reporter) reporter.description = 'How to report: default or json';
  command
    .description('Find what would make a log differ on another machine')
    .option('--node <path>', 'Run the tests on this Node too')
    .action(async (targets: string[], { node }: { node?: string }) => {
      await perform(command, async (project, signal) => {
        const isJson = wantsJson(project);
        const diagnosis = await diagnose(project, targets, { node, signal });
        const { findings } = diagnosis;
        const exitCode = findings.length > 0 ? 1 : 0;
        if (isJson) say(JSON.stringify({ version: 1, exitCode, findings }, null, 2));
        else show(diagnosis);
        return exitCode;
      });
    });
}

export const doctor: Feature = { commands: defineDoctor };
