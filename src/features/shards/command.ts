import type { Command } from 'commander';
import { addOptions, projectOf } from '../../commands/flags.js';
import { interruptibly } from '../../commands/interrupt.js';
import type { Feature } from '../../run/feature.js';
import { mergeReports } from './merge.js';

export function defineMerge(program: Command, features: Feature[]): void {
  const command = addOptions(program.command('merge'), 'merge');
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
