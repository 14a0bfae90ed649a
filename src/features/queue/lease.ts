// The coordinator's hold on a run id, which is also how workers find the run and learn of its end.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { UserError } from '../../model/user-error.js';
import { KEPT_SECONDS, type AttemptKeys } from './keys.js';

export const BEAT_MS = 500;
const LEASE_MS = 10_000;

const HOLD = `local holder = redis.call('HGET', KEYS[1], 'attempt')
if holder and holder ~= ARGV[1] then return 0 end
redis.call('HSET', KEYS[1], 'attempt', ARGV[1], 'identity', ARGV[2], 'beat', ARGV[3])
return redis.call('PEXPIRE', KEYS[1], ${LEASE_MS})`;
const RELEASE = `if redis.call('HGET', KEYS[1], 'attempt') == ARGV[1] then redis.call('DEL', KEYS[1]) end
redis.call('SET', KEYS[2], ARGV[1], 'EX', ${KEPT_SECONDS})`;

export interface RunState {
  holder?: { attempt: string; identity: string };
  /** Changes for as long as the holder lives. */
  pulse?: string;
  /** The attempt that ended last. */
  ended?: string;
}

export async function readRun(redis: Redis, prefix: string): Promise<RunState> {
  const [[attempt, identity, beat], ended] = await Promise.all([
    redis.hmget(`${prefix}:lease`, 'attempt', 'identity', 'beat'),
    redis.get(`${prefix}:ended`),
  ]);
  const held = attempt && identity ? { holder: { attempt, identity }, pulse: `${attempt} ${beat}` } : {};
  return { ...held, ended: ended ?? undefined };
}

export class Lease {
  #beats = 0;

  constructor(
    private readonly redis: Redis,
    private readonly keys: AttemptKeys,
    private readonly runId: string,
    private readonly identity: string,
  ) {}

  /** Waits out the lease of a coordinator that has died, and refuses to share with one that lives. */
  async take(): Promise<void> {
    let first: string | undefined;
    while (!(await this.#hold())) {
      const { pulse } = await readRun(this.redis, this.keys.prefix);
      first ??= pulse;
      if (pulse !== undefined && pulse !== first) throw this.#taken();
      await sleep(BEAT_MS / 2);
    }
  }

  /** Also brings the lease back when Redis has lost it. */
  async renew(): Promise<void> {
    if (!(await this.#hold())) throw this.#taken();
  }

  release(): Promise<unknown> {
    const { prefix, attempt } = this.keys;
    return this.redis.eval(RELEASE, 2, `${prefix}:lease`, `${prefix}:ended`, attempt);
  }

  async #hold(): Promise<boolean> {
    const { prefix, attempt } = this.keys;
    return (await this.redis.eval(HOLD, 1, `${prefix}:lease`, attempt, this.identity, this.#beats++)) === 1;
  }

  #taken(): UserError {
    return new UserError(`Another coordinator is running "${this.runId}". Give each run a --run-id of its own.`);
  }
}
