import type { Options } from '../options/types.js';
import { UserError } from '../model/user-error.js';

/** Refuses options that do not go together. */
export function assertCompatible({ queue, shard, inspectBrk, update, refreshHttp }: Options, isWatching = false): void {
  const spread = queue !== undefined ? '--queue' : shard !== undefined ? '--shard' : undefined;
  const local = isWatching ? '--watch' : inspectBrk ? '--inspect-brk' : undefined;
  if (spread && local) throw new UserError(`${local} works on one machine, and not with ${spread}. Leave one out.`);
  if (isWatching && refreshHttp) {
    throw new UserError('--refresh-http would make the real requests at every change. Run it once, without --watch.');
  }
  if (shard !== undefined && update) {
    throw new UserError('A shard accepts no logs. Leave out --update, and run accept after merge.');
  }
}
