import { hash } from 'node:crypto';
import type { Redis } from 'ioredis';

const NAMESPACE = 'difflogtest';
export const KEPT_SECONDS = 24 * 60 * 60;

/** BullMQ makes these anew, with no expiry, whenever they have been empty. The last is ours. */
const RECURRING = 'wait active delayed completed failed stalled marker meta events id refusals'.split(' ');
const RENEW = `for _, key in ipairs(KEYS) do redis.call('EXPIRE', key, ${KEPT_SECONDS}) end`;
const ADOPT = `for _, key in ipairs(KEYS) do
  if redis.call('TTL', key) == -1 then redis.call('EXPIRE', key, ${KEPT_SECONDS}) end
end`;

/** Hashed, so that any run id is safe in a key and in a pattern. */
export function prefixOf(runId: string): string {
  return `${NAMESPACE}:${hash('sha256', runId).slice(0, 32)}`;
}

/** Each use of a run id is an attempt with a queue of its own, so a retry cannot read earlier results. */
export class AttemptKeys {
  constructor(
    private readonly redis: Redis,
    readonly prefix: string,
    readonly attempt: string,
  ) {}

  of(name: string): string {
    return `${this.prefix}:${this.attempt}:${name}`;
  }

  renew(jobIds: string[] = []): Promise<unknown> {
    const keys = [...RECURRING, ...jobIds].map((name) => this.of(name));
    return this.redis.eval(RENEW, keys.length, keys);
  }

  renewAll(): Promise<void> {
    return applyTo(this.redis, this.of('*'), RENEW);
  }

  remove(jobIds: string[]): Promise<unknown> {
    return this.redis.unlink([...RECURRING, ...jobIds].map((name) => this.of(name)));
  }
}

async function applyTo(redis: Redis, pattern: string, script: string): Promise<void> {
  let cursor = '0';
  do {
    const [next, keys] = await redis.scan(cursor, 'MATCH', pattern, 'COUNT', 1000);
    if (keys.length > 0) await redis.eval(script, keys.length, keys);
    cursor = next;
  } while (cursor !== '0');
}

/** For keys whose maker was killed in the moment before it could give them an expiry. */
export function expireStrays(redis: Redis, prefix = NAMESPACE): Promise<void> {
  return applyTo(redis, `${prefix}:*`, ADOPT);
}
