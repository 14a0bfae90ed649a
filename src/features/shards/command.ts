import type { Command } from 'commander';
import type { OptionKey } from '../../config/option-table.js';
import { LOCATION_KEYS } from '../../run/hints.js';
import { mergeReports } from './merge.js';
import { addOptions, projectOf } from '../../commands/flags.js';
import { interruptibly } from '../../commands/interrupt.js';

const KEYS: OptionKey[] = [...LOCATION_KEYS, 'ci', 'diff', 'reporter'];

export function defineMerge(program: Command): void {
  const command = addOptions(program.command('merge'), KEYS);
  command
    .description("Join the shards' JSON reports, and bring their logs into this checkout")
    .argument('<reports...>', 'The JSON report of each shard')
    .action(async (files: string[]) => {
      const project = await projectOf(command);
      process.exitCode = await interruptibly(async (signal) => (await mergeReports(project, files, signal)).exitCode);
    });
}
