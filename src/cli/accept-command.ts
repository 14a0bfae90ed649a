import type { Command } from 'commander';
import { createPaint, type Paint } from '../reporters/paint.js';
import { printable, printableName } from '../reporters/printable.js';
import { countOf } from '../reporters/terminal.js';
import { acceptLogs, type Acceptance } from '../run/accept.js';
import { LOCATION_KEYS, PATTERN_KEYS } from '../run/hints.js';
import { UserError } from '../text/user-error.js';
import { addFlags, projectOf } from './flags.js';
import { interruptibly } from './interrupt.js';

function describe({ accepted, refused, notices }: Acceptance, paint: Paint): string {
  const lines = [
    ...notices.map((notice) => `${paint.warning('WARN')}  ${printable(notice)}`),
    ...accepted.map((file) => `${paint.passed('Accepted')} ${printableName(file)}`),
    ...refused.map((id) => `${paint.failed('Not accepted')} ${printableName(id)}: it did not finish. Mend it first.`),
    accepted.length > 0 ? `${countOf(accepted.length, 'log')} accepted` : 'Nothing to accept.',
  ];
  return `${lines.join('\n')}\n`;
}

export function defineAccept(program: Command): void {
  const command = addFlags(program.command('accept'), [...PATTERN_KEYS, ...LOCATION_KEYS]);
  command
    .description('Make the pending and new logs the baselines, and stage them')
    .action(async (targets: string[]) => {
      const project = await projectOf(command);
      if (project.options.dryRun) throw new UserError('accept has no --dry-run. See what would change with git diff.');
      process.exitCode = await interruptibly(async () => {
        const acceptance = await acceptLogs(project, targets);
        process.stdout.write(describe(acceptance, createPaint(project.options.colors, process.stdout)));
        return acceptance.refused.length > 0 ? 1 : 0;
      });
    });
}
