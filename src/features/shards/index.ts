import type { Feature } from '../../run/feature.js';
import { defineMerge } from './command.js';
import { shardHooks } from './shard.js';

export const shards: Feature = {
  commands: defineMerge,
  hooks: (run) => (run.project.options.shard === undefined ? undefined : shardHooks(run, run.project.options.shard)),
};
