import type { Command } from 'commander';
import { wrapWork } from '../../commands/flags.js';
import { say, warn } from '../../commands/say.js';
import type { Project } from '../../config/load-project.js';
import { ownCommand } from '../../model/own-command.js';
import { relativePath } from '../../model/paths.js';
import { UserError } from '../../model/user-error.js';
import { createPaint } from '../../reporters/paint.js';
import { printableName } from '../../reporters/printable.js';
import type { Feature } from '../../run/feature.js';
import { contentsOf, projectsFrom } from './projects.js';
import { inProject, runProjects } from './run-projects.js';

const COMMANDS = ['accept', 'reject', 'prune'];

/** Warns that the projects below are left out, since "Nothing to accept" would else seem to hold for the whole workspace. */
async function tellOfProjectsBelow(project: Project, name: string): Promise<void> {
  if ((await contentsOf(project)).configured.length === 0) return;
  const notice = `The projects below this one are left out. To include them: ${ownCommand(`${name} --recursive`)}`;
  warn([notice], createPaint(project.options.colors, process.stdout));
}

function repeatInEachProject(command: Command): void {
  command.option('--recursive', 'Do so in every project below too');
  wrapWork(command, async (top, work) => {
    if (!command.optsWithGlobals<{ recursive?: boolean }>().recursive) {
      if (command.args.length === 0) await tellOfProjectsBelow(top, command.name());
      return work(top);
    }
    if (command.args.length > 0) {
      throw new UserError(`${command.name()} --recursive takes no selection. Choose one project with --root.`);
    }
    let exitCode = 0;
    for (const project of await projectsFrom(top)) {
      const folder = relativePath(top.root, project.root);
      say(`In ${printableName(folder || '.')}:`);
      exitCode = Math.max(exitCode, await inProject(folder, () => work(project)));
    }
    return exitCode;
  });
}

/** `--recursive`: a workspace's projects as one. */
export const recursive: Feature = {
  mode: { flag: 'recursive', help: 'Run every project below too, with one summary and exit code', run: runProjects },
  commands(program) {
    for (const command of program.commands) if (COMMANDS.includes(command.name())) repeatInEachProject(command);
  },
};
