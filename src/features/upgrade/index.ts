import type { Command } from 'commander';
import { addOptions, perform } from '../../commands/flags.js';
import { say } from '../../commands/say.js';
import { NEWEST_FORMAT } from '../../log/log-format.js';
import { UserError } from '../../model/user-error.js';
import { LOG_LOCATION_KEYS } from '../../options/keys.js';
import { createPaint } from '../../reporters/paint.js';
import type { Feature } from '../../run/feature.js';
import { commandFor } from '../../run/hints.js';
import { upgradeLines } from './upgrade-text.js';
import { upgradeBaselines } from './upgrade.js';

function defineUpgrade(program: Command): void {
  const command = addOptions(program.command('upgrade'), 'upgrade');
  command
    .description('Rewrite and stage the baselines in the newest log format, if every test passes')
    .usage('[options] [-- command...]')
    .argument('[command...]', 'After --, the command that runs the tests which use regtest')
    .action(async (words: string[]) => {
      if (words.length > 0 && process.argv.at(-words.length - 1) !== '--') {
        throw new UserError('upgrade takes no selection. Put -- before the command that runs the tests of regtest.');
      }
      await perform(command, async (project, signal) => {
        const paint = createPaint(project.options.colors, process.stdout);
        const onRun = ({ version }: { version: number }) => say(`Running the tests in log format ${version}`);
        const result = await upgradeBaselines({ project, command: words, signal, onRun });
        say(...upgradeLines(project, result, paint));
        return result.status === 'blocked' ? 1 : 0;
      });
    });
}

export const upgrade: Feature = {
  commands: defineUpgrade,
  hooks: (run) => ({
    // A hint and not a warning, so that a report says of a folder in an older format what it always did.
    async onEnd({ selection, verdicts, hints }) {
      if (selection.isPartial || !verdicts.some(({ logPath }) => logPath)) return;
      if ((await run.baselines()).format.version === NEWEST_FORMAT.version) return;
      const label = `Move to log format ${NEWEST_FORMAT.version}, which shows more changes`;
      hints.push({ label, command: commandFor(run.project, ['upgrade'], LOG_LOCATION_KEYS) });
    },
  }),
};
