// Gives commands their flags from the option table, and turns a command's flags into the project that it works on.
import { Option, type Command } from 'commander';
import { getTitle } from 'valibot';
import { flagLayer } from '../config/layer.js';
import { loadProject, type Project } from '../config/load-project.js';
import { describeDefault, flagKeysOf, flagOf, isList, rowOf } from '../options/keys.js';
import type { CommandName } from '../options/row.js';
import type { OptionKey } from '../options/types.js';
import { UserError } from '../model/user-error.js';
import { HEADINGS } from './help.js';
import { interruptibly } from './interrupt.js';

function flagsOf(key: OptionKey): Option[] {
  const { schema, places, short, help } = rowOf(key);
  const flag = flagOf(key);
  const names = short ? `${short}, ${flag}` : flag;
  const byDefault = describeDefault(key);
  const description = ['none', 'off'].includes(byDefault) ? help : `${help} (default: ${byDefault})`;
  if (schema.type === 'boolean') {
    const on = new Option(names, description);
    // The negative form is there to overrule a variable or the config file.
    return places.includes('config') ? [on, new Option(`--no${flag.slice(1)}`).hideHelp()] : [on];
  }
  const option = new Option(`${names} <${getTitle(schema) ?? 'n'}>`, description);
  return [isList(key) ? option.argParser((item, items: string[] = []) => [...items, item]) : option];
}

export function addOptions(command: Command, name?: CommandName): Command {
  for (const key of flagKeysOf(name)) {
    for (const option of flagsOf(key)) command.addOption(option.helpGroup(HEADINGS[rowOf(key).group]));
  }
  return command;
}

/** Gives a command the selection argument, and the flags that the table lists for it. */
export function addFlags(command: Command, name?: CommandName): Command {
  return addOptions(command, name).argument(
    '[selection...]',
    'Files, folders, test ids (file:name), any part of one, or file:line',
  );
}

/** A flag written before a command's name is taken by the program, so one that the command lacks would be ignored. */
export function refuseStrayFlags(command: Command, remedy = 'Leave the flag out.'): void {
  const names: string[] = [];
  let program = command;
  for (; program.parent; program = program.parent) names.unshift(program.name());
  const own = command.options.map((option) => option.attributeName());
  const stray = Object.keys(program.opts()).find((key) => !own.includes(key));
  if (stray) throw new UserError(`${names.join(' ')} has no ${flagOf(stray)}. ${remedy}`);
}

export function projectOf(command: Command): Promise<Project> {
  refuseStrayFlags(command);
  return loadProject(flagLayer(command.optsWithGlobals()));
}

type Wrapper = (project: Project, work: (project: Project) => Promise<number>) => Promise<number>;

const wrappers = new WeakMap<Command, Wrapper>();

/** Lets a feature decide on which projects a command does its work. */
export const wrapWork = (command: Command, wrapper: Wrapper): void => void wrappers.set(command, wrapper);

/** Does a command's work on its project. The work gives the exit code. */
export async function perform(command: Command, work: (project: Project, signal: AbortSignal) => Promise<number>) {
  const project = await projectOf(command);
  const wrapper: Wrapper = wrappers.get(command) ?? ((only, once) => once(only));
  process.exitCode = await interruptibly((signal) => wrapper(project, (each) => work(each, signal)));
}
