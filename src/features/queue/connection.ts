import { isIP } from 'node:net';
import { unescape } from 'node:querystring';
import type { Redis, RedisOptions } from 'ioredis';
import { codeOf, isUserError, messageOf, UserError } from '../../model/user-error.js';
import type { Libraries } from './libraries.js';

const TICK_MS = 250;
const FAREWELL_MS = 2000;
const UNTRUSTED = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/;
/** The second is how Redis 7.0 words it for a command in a script. */
const DENIED = /NOPERM|user executing the script|ACL failure/;
/** Trying again would not mend these. */
const REFUSED = new RegExp(`WRONGPASS|NOAUTH|ERR AUTH|invalid password|DB index|${DENIED.source}|${UNTRUSTED.source}`);

function addressOf(written: string): { name: string; options: RedisOptions } {
  const url = URL.parse(written);
  const isSound = url && /^rediss?:$/.test(url.protocol) && url.hostname && /^\/?\d*$/.test(url.pathname);
  if (!isSound || url.search || url.hash) {
    // Not quoted, because nobody can tell which part of a broken URL is the password.
    throw new UserError(
      '--queue must look like redis://user:password@host:port/database, or rediss:// for TLS. ' +
        'Percent-encode any of / ? # % in the password.',
    );
  }
  const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
  const options = {
    host,
    port: Number(url.port || 6379),
    db: Number(url.pathname.slice(1)),
    username: unescape(url.username) || undefined,
    password: unescape(url.password) || undefined,
    tls: url.protocol === 'rediss:' ? { servername: isIP(host) ? undefined : host } : undefined,
  };
  return { name: `${url.protocol}//${url.host}`, options };
}

/** A connection that comes back by itself, and gives up when Redis has been silent for too long. */
export class Connection {
  readonly redis: Redis;
  /** The address without its credentials. */
  readonly name: string;
  readonly #password?: string;
  readonly #failed: Promise<never>;
  readonly #watchdog: NodeJS.Timeout;
  #fail: (error: Error) => void = () => undefined;
  #lastError?: unknown;

  constructor({ ioredis }: Libraries, url: string, timeoutSeconds: number) {
    const { name, options } = addressOf(url);
    this.name = name;
    this.#password = options.password;
    this.#failed = new Promise((_, reject) => (this.#fail = reject));
    this.#failed.catch(() => undefined);
    this.redis = new ioredis.Redis({ ...options, maxRetriesPerRequest: null, retryStrategy: () => TICK_MS });
    this.redis.on('ready', () => (this.#lastError = undefined));
    this.redis.on('error', (error) => this.note(error));

    // Ticks are counted in place of time, so that a busy spell of this process is not held against Redis.
    let silentTicks = 0;
    const heard = () => (silentTicks = 0);
    this.#watchdog = setInterval(() => {
      if (this.redis.status === 'ready') this.redis.ping().then(heard, (error: unknown) => this.note(error));
      if (silentTicks++ * TICK_MS <= timeoutSeconds * 1000) return;
      const why = this.#lastError ? ` (${this.#describe(this.#lastError)})` : '';
      const advice = 'Check the server and --queue, or raise --queue-timeout.';
      this.#fail(new UserError(`Redis at ${name} gave no answer for ${timeoutSeconds} s${why}. ${advice}`));
    }, TICK_MS);
  }

  /** Takes an error that nobody awaits. If trying again would not mend it, all guarded work fails. */
  note(error: unknown): void {
    this.#lastError = error;
    if (REFUSED.test(`${codeOf(error)} ${messageOf(error)}`)) this.#fail(this.#explain(error));
  }

  /** Tries the commands that users are most often denied, so that a coordinator does not wait for workers in vain. */
  async checkRights(prefix: string): Promise<void> {
    // Redis looks at the user's rights before it turns down the timeout, so this never blocks.
    const waiting = this.redis.bzpopmin(`${prefix}:rights`, -1).catch((error: unknown) => {
      if (!/timeout is negative/.test(messageOf(error))) throw error;
    });
    await this.guard(Promise.all([this.redis.info('server'), waiting]));
  }

  /** Gives the work's result, unless Redis is lost first. No error that leaves here holds the password. */
  async guard<Value>(work: Promise<Value>): Promise<Value> {
    try {
      return await Promise.race([work, this.#failed]);
    } catch (error) {
      throw isUserError(error) ? error : this.#explain(error);
    }
  }

  /** Last words get a moment and may fail: whatever they would have removed expires. */
  async close(farewell?: () => Promise<unknown>): Promise<void> {
    clearInterval(this.#watchdog);
    if (farewell && this.redis.status === 'ready') {
      let timer: NodeJS.Timeout | undefined;
      const late = new Promise((resolve) => (timer = setTimeout(resolve, FAREWELL_MS)));
      await Promise.race([Promise.allSettled([farewell()]), late]);
      clearTimeout(timer);
    }
    this.redis.disconnect();
  }

  #describe(error: unknown): string {
    const text = messageOf(error) || (codeOf(error) ?? 'no reason given');
    return this.#password ? text.replaceAll(this.#password, '***') : text;
  }

  // With no `cause`, since the client's errors carry the arguments of AUTH.
  #explain(error: unknown): UserError {
    const advice = UNTRUSTED.test(codeOf(error) ?? '')
      ? 'Check the host name, and name a private authority in NODE_EXTRA_CA_CERTS.'
      : DENIED.test(messageOf(error))
        ? 'Give the user in --queue the rights that docs/reference/limits.md lists under "Shards and queues".'
        : 'Check the server, and the user and password in --queue.';
    return new UserError(`Redis at ${this.name} cannot be used (${this.#describe(error)}). ${advice}`);
  }
}
