import type { Command } from 'commander';
import { addOptions, projectOf } from '../../commands/flags.js';
import { interruptibly } from '../../commands/interrupt.js';
import { LOCATION_KEYS } from '../../config/option-groups.js';
import type { OptionKey } from '../../config/option-table.js';
import type { Feature } from '../../run/feature.js';
import { mergeReports } from './merge.js';

const KEYS: OptionKey[] = [...LOCATION_KEYS, 'ci', 'diff', 'reporter'];

export function defineMerge(program: Command, features: Feature[]): void {
  const command = addOptions(program.command('merge'), KEYS);
  command
    .description("Join the shards' JSON reports, and bring their logs into this checkout")
    .argument('<reports...>', 'The JSON report of each shard')
    .action(async (files: string[]) => {
      const project = await projectOf(command);
      process.exitCode = await interruptibly(
        async (signal) => (await mergeReports(project, features, files, signal)).exitCode,
      );
    });
}
