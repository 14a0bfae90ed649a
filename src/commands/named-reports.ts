import path from 'node:path';
import type { Command } from 'commander';
import { variableOf } from '../options/keys.js';
import { discardReports } from '../reporters/old-reports.js';

const withSubcommands = (command: Command): Command[] => [command, ...command.commands.flatMap(withSubcommands)];

/** For a command that was refused before its options were known: removes the reports that its flags or variables name. */
export function discardNamedReports(program: Command): void {
  const commands = withSubcommands(program);
  const valuesOf = (key: 'reporter' | 'timings') => {
    const flags = commands.flatMap(
      (command) => command.opts<Record<string, string | string[] | undefined>>()[key] ?? [],
    );
    return flags.length > 0 ? flags : (process.env[variableOf(key)]?.split(',').map((item) => item.trim()) ?? []);
  };
  const inputs = [...valuesOf('timings'), ...program.args].map((file) => path.resolve(file));
  discardReports(valuesOf('reporter'), process.cwd(), inputs);
}
