import type { Command } from 'commander';
import { addOptions, perform } from '../../commands/flags.js';
import type { Feature } from '../../run/feature.js';
import { mergeReports } from './merge.js';
import { shardHooks } from './shard.js';

function defineMerge(program: Command, features: Feature[]): void {
  const command = addOptions(program.command('merge'), 'merge');
  command
    .description("Join the shards' JSON reports, and bring their logs into this checkout")
    .argument('<reports...>', 'The JSON report of each shard')
    .action((files: string[]) =>
      perform(command, async (project, signal) => (await mergeReports(project, features, files, signal)).exitCode),
    );
}

export const shards: Feature = {
  commands: defineMerge,
  hooks: (run) => (run.project.options.shard === undefined ? undefined : shardHooks(run, run.project.options.shard)),
};
