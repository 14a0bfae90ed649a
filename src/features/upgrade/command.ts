import type { Command } from 'commander';
import { addOptions, projectOf } from '../../commands/flags.js';
import { interruptibly } from '../../commands/interrupt.js';
import { say } from '../../commands/say.js';
import { UserError } from '../../model/user-error.js';
import { createPaint } from '../../reporters/paint.js';
import { upgradeLines } from './upgrade-text.js';
import { upgradeBaselines } from './upgrade.js';

export function defineUpgrade(program: Command): void {
  const command = addOptions(program.command('upgrade'), 'upgrade');
  command
    .description('Rewrite and stage the baselines in the newest log format, if every test passes')
    .usage('[options] [-- command...]')
    .argument('[command...]', 'After --, the command that runs the tests which use regtest')
    .action(async (words: string[]) => {
      if (words.length > 0 && process.argv.at(-words.length - 1) !== '--') {
        throw new UserError('upgrade takes no selection. Put -- before the command that runs the tests of regtest.');
      }
      const project = await projectOf(command);
      const paint = createPaint(project.options.colors, process.stdout);
      process.exitCode = await interruptibly(async (signal) => {
        const onRun = ({ version }: { version: number }) => say(`Running the tests in log format ${version}`);
        const result = await upgradeBaselines({ project, command: words, signal, onRun });
        say(...upgradeLines(project, result, paint));
        return result.status === 'blocked' ? 1 : 0;
      });
    });
}
