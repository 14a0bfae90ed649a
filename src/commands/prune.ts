import type { Command } from 'commander';
import { keptNotices } from '../baselines/kept-notices.js';
import { logFileOf } from '../baselines/log-path.js';
import { withBaselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import { countOf } from '../model/text.js';
import { UserError } from '../model/user-error.js';
import { flagOf, PATTERN_KEYS } from '../options/keys.js';
import { createPaint } from '../reporters/paint.js';
import { printableName } from '../reporters/printable.js';
import { findFunctions } from '../run/find-tests.js';
import { addOptions, perform } from './flags.js';
import { say, warn } from './say.js';

async function prune(project: Project): Promise<number> {
  const { colors, dryRun } = project.options;
  const discovery = await findFunctions(project);
  const { logFiles, notices } = await withBaselines(project, async (baselines) => {
    const logPaths = baselines.obsolete(discovery);
    const kept = keptNotices(project, dryRun ? [] : await baselines.delete(logPaths));
    return {
      logFiles: logPaths.map((logPath) => logFileOf(project, logPath)),
      notices: [...baselines.notices, ...kept],
    };
  });
  warn(notices, createPaint(colors, process.stdout));
  for (const file of logFiles) say(`${dryRun ? 'Would delete' : 'Deleted'} ${printableName(file)}`);
  const total = `${countOf(logFiles.length, 'obsolete log')} ${dryRun ? 'found' : 'deleted'}`;
  say(logFiles.length > 0 ? total : 'Nothing to prune.');
  return 0;
}

export function definePrune(program: Command): void {
  const command = addOptions(program.command('prune'), 'prune');
  command
    .description('Delete the baselines of tests that are gone')
    .option('--dry-run', 'List them, and delete nothing')
    .action(() => {
      const filter = PATTERN_KEYS.find((key) => key in program.opts());
      if (filter) throw new UserError(`prune works on the whole project. Leave out ${flagOf(filter)}.`);
      return perform(command, prune);
    });
}
