import type { Command } from 'commander';
import { flagOf, PATTERN_KEYS } from '../options/keys.js';
import { UserError } from '../model/user-error.js';
import { countOf } from '../reporters/closing-text.js';
import { createPaint } from '../reporters/paint.js';
import { printableName } from '../reporters/printable.js';
import { addOptions, projectOf } from './flags.js';
import { interruptibly } from './interrupt.js';
import { pruneLogs } from './prune.js';
import { say, warn } from './say.js';

export function definePrune(program: Command): void {
  const command = addOptions(program.command('prune'), 'prune');
  command
    .description('Delete the baselines of tests that are gone')
    .option('--dry-run', 'List them, and delete nothing')
    .action(async () => {
      const filter = PATTERN_KEYS.find((key) => key in program.opts());
      if (filter) throw new UserError(`prune works on the whole project. Leave out ${flagOf(filter)}.`);
      const project = await projectOf(command);
      const { colors, dryRun } = project.options;
      process.exitCode = await interruptibly(async () => {
        const { logFiles, notices } = await pruneLogs(project);
        warn(notices, createPaint(colors, process.stdout));
        for (const file of logFiles) say(`${dryRun ? 'Would delete' : 'Deleted'} ${printableName(file)}`);
        const total = `${countOf(logFiles.length, 'obsolete log')} ${dryRun ? 'found' : 'deleted'}`;
        say(logFiles.length > 0 ? total : 'Nothing to prune.');
        return 0;
      });
    });
}
