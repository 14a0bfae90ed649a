import type { Command } from 'commander';
import { choosesDisk } from '../../baselines/baselines-place.js';
import { addOptions, projectOf } from '../../commands/flags.js';
import { say } from '../../commands/say.js';
import { printableName } from '../../reporters/printable.js';
import type { Feature } from '../../run/feature.js';
import { initProject } from './init.js';
import { ownCommand } from '../../model/own-command.js';

const LABELS = { create: 'Created', extend: 'Added to', skip: 'Skipped' };

function defineInit(program: Command): void {
  const command = addOptions(program.command('init'), 'init');
  command.description('Add a config file, a first test, a .gitattributes line and an npm script').action(async () => {
    const project = await projectOf(command);
    const steps = await initProject(project);
    if (project.root !== process.cwd()) say(`In ${printableName(project.root)}:`);
    for (const { action, file, note } of steps) say(printableName(`${LABELS[action]} ${file}: ${note}`));
    say('', `Run the tests: ${ownCommand()}`);
    if (!choosesDisk(project)) say(`Stage their logs: ${ownCommand('accept')}`);
  });
}

export const init: Feature = { commands: defineInit };
