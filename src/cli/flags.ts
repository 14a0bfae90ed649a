import { Option, type Command } from 'commander';
import { flagLayer } from '../config/layer.js';
import { loadProject, type Project } from '../config/load-project.js';
import { describeDefault, flagOf, OPTIONS, type OptionKey } from '../config/option-table.js';

function flagsOf(key: OptionKey): Option[] {
  const { shape, places, argument, short, help } = OPTIONS[key];
  const flag = flagOf(key);
  const byDefault = describeDefault(key);
  const description = ['none', 'off'].includes(byDefault) ? help : `${help} (default: ${byDefault})`;
  if (shape.type === 'boolean') {
    const on = new Option(short ? `${short}, ${flag}` : flag, description);
    // The negative form is there to overrule a variable or the config file.
    return places.includes('config') ? [on, new Option(`--no${flag.slice(1)}`).hideHelp()] : [on];
  }
  const option = new Option(`${flag} <${argument}>`, description);
  return [shape.type === 'list' ? option.argParser((item, items: string[] = []) => [...items, item]) : option];
}

/** Gives a command the selection argument, and the flags of these options. */
export function addFlags(command: Command, keys: OptionKey[]): Command {
  for (const option of keys.flatMap(flagsOf)) command.addOption(option);
  return command.argument('[selection...]', 'Files, folders, test ids (file:name) or file:line');
}

export function projectOf(command: Command): Promise<Project> {
  return loadProject(flagLayer(command.optsWithGlobals()));
}
