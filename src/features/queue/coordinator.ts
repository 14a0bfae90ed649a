import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import type { Project } from '../../config/load-project.js';
import type { Executor, OnConsole } from '../../execution/executor.js';
import type { LogFormat } from '../../log/log-format.js';
import { ownCommand } from '../../model/own-command.js';
import type { Outcome } from '../../model/outcome.js';
import { testKeyOf, type Test } from '../../model/test.js';
import { UserError } from '../../model/user-error.js';
import { printable } from '../../reporters/printable.js';
import type { Feature } from '../../run/feature.js';
import { findTests } from '../../run/find-tests.js';
import { Connection } from './connection.js';
import { identityOf } from './identity.js';
import { AttemptKeys, expireStrays, prefixOf } from './keys.js';
import { BEAT_MS, Lease } from './lease.js';
import { loadLibraries } from './libraries.js';
import type { JobData } from './messages.js';
import { queueOptionsOf } from './queue-options.js';
import { outcomeReader } from './remote-outcome.js';

const POLL_MS = 20;
const JOBS_AT_ONCE = 500;
const RESULTS_AT_ONCE = 50;
const BEATS_AN_HOUR = 3_600_000 / BEAT_MS;
const MOST_REFUSALS = 20;

interface Waiting {
  tests: Test[];
  data: JobData;
  resolve(outcomes: Outcome[]): void;
  reject(error: unknown): void;
}

/**
 * Reads results from BullMQ's sets of ended jobs, and not from its events: a job stays there until it has been taken,
 * so a reconnect can miss none.
 */
class Coordinator implements Executor {
  readonly #waiting = new Map<string, Waiting>();
  readonly #refusals = new Set<string>();
  readonly #outcomeOf: ReturnType<typeof outcomeReader>;
  #unsent: string[] = [];
  /** By job, when it was first seen with a worker. Timed here, since a worker's clock may differ. */
  #activeSince = new Map<string, number>();
  #count = 0;
  #end?: Error;
  #closing?: Promise<void>;

  constructor(
    private readonly project: Project,
    private readonly connection: Connection,
    private readonly keys: AttemptKeys,
    private readonly lease: Lease,
    private readonly queue: Queue,
  ) {
    this.#outcomeOf = outcomeReader(project);
    connection.guard(Promise.all([this.#exchange(), this.#beat()])).catch((error: Error) => this.#stop(error));
  }

  async execute(tests: Test[], format: LogFormat, onConsole?: OnConsole): Promise<Outcome[]> {
    if (this.#end) throw this.#end;
    const id = `job-${this.#count++}`;
    this.#unsent.push(id);
    const outcomes = await new Promise<Outcome[]>((resolve, reject) => {
      const data = { tests: tests.map(testKeyOf), format: format.version, recording: tests[0]?.recording };
      this.#waiting.set(id, { tests, data, resolve, reject });
    });
    for (const { console } of outcomes) if (console) onConsole?.(console);
    return outcomes;
  }

  /** A group is one job, so its tests count as running together. */
  running(): Promise<{ test: Test; ms: number }[]> {
    const testsOf = ([id, since]: [string, number]) =>
      this.#waiting.get(id)?.tests.map((test) => ({ test, ms: performance.now() - since })) ?? [];
    return Promise.resolve([...this.#activeSince].flatMap(testsOf));
  }

  close(): Promise<void> {
    this.#stop(new Error('The run has ended.'));
    const jobIds = [...this.#waiting.keys()];
    return (this.#closing ??= this.connection.close(() =>
      Promise.all([this.lease.release(), this.keys.remove(jobIds), this.queue.close()]),
    ));
  }

  #stop(error: Error): void {
    this.#end ??= error;
    for (const waiting of this.#waiting.values()) waiting.reject(this.#end);
  }

  async #exchange(): Promise<void> {
    let countedAt = performance.now();
    while (!this.#end) {
      await this.#send();
      if (this.#waiting.size === 0 || (await this.#collect()) < RESULTS_AT_ONCE) await sleep(POLL_MS);
      if (this.#end || performance.now() - countedAt < BEAT_MS) continue;
      await this.#replaceLost();
      countedAt = performance.now();
    }
  }

  async #send(): Promise<void> {
    while (this.#unsent.length > 0 && !this.#end) {
      const ids = this.#unsent.splice(0, JOBS_AT_ONCE);
      await this.queue.addBulk(
        ids.map((jobId) => ({ name: 'test', data: this.#waiting.get(jobId)?.data, opts: { jobId } })),
      );
      await this.keys.renew(ids);
    }
  }

  async #collect(): Promise<number> {
    const ids = await this.queue.getRanges(['completed', 'failed'], 0, RESULTS_AT_ONCE - 1, true);
    const taking = ids.map(async (id) => {
      const job = await this.queue.getJob(id);
      const removing = this.queue.remove(id);
      // A Redis that went back to a snapshot may deliver a result a second time.
      const waiting = this.#waiting.get(id);
      if (job && waiting) {
        waiting.resolve(this.#outcomeOf(job, waiting.data));
        this.#waiting.delete(id);
      }
      await removing;
    });
    await Promise.all(taking);
    return ids.length;
  }

  /** After Redis has lost data. BullMQ passes over the jobs that it still has. */
  async #replaceLost(): Promise<void> {
    const held = () => this.queue.getJobCountByTypes('waiting', 'active', 'delayed', 'completed', 'failed');
    if ((await held()) >= this.#waiting.size - this.#unsent.length) return;
    this.#unsent = [...this.#waiting.keys()];
    await this.#send();
    if ((await held()) > 0) return;
    throw new UserError(
      `Redis at ${this.connection.name} drops the run's jobs. Set its maxmemory-policy to noeviction.`,
    );
  }

  async #beat(): Promise<void> {
    const { redis } = this.connection;
    let lonelyBeats = 0;
    for (let beat = 1; !this.#end; beat++) {
      const [hasWorker, refusals, active] = await Promise.all([
        redis.exists(this.keys.of('worker')),
        redis.lrange(this.keys.of('refusals'), 0, MOST_REFUSALS - 1),
        redis.lrange(this.keys.of('active'), 0, -1),
        this.lease.renew(),
        this.keys.renew(),
      ]);
      this.#activeSince = new Map(active.map((id) => [id, this.#activeSince.get(id) ?? performance.now()]));
      for (const refusal of refusals) this.#tell(refusal.slice(0, 1000));
      lonelyBeats = hasWorker || this.#waiting.size === 0 ? 0 : lonelyBeats + 1;
      if (lonelyBeats * BEAT_MS > this.project.options.queueTimeout * 1000) throw this.#noWorker();
      if (beat % BEATS_AN_HOUR === 0) this.keys.renewAll().catch(() => undefined);
      await sleep(BEAT_MS);
    }
  }

  #tell(refusal: string): void {
    if (!this.#refusals.has(refusal)) process.stderr.write(`warning: ${printable(refusal)}\n`);
    this.#refusals.add(refusal);
  }

  #noWorker(): UserError {
    const { runId, timeout } = queueOptionsOf(this.project);
    const message =
      `No worker has served "${runId}" for ${timeout} s, and tests are left to run. ` +
      `Start ${ownCommand('worker')} with the same --queue and --run-id, or raise --queue-timeout.`;
    return new UserError([message, ...this.#refusals].join('\n'));
  }
}

/** Runs tests on the workers that serve the project's `runId`, in the order in which it is given them. */
export async function startQueueExecutor(project: Project, features: Feature[]): Promise<Executor> {
  const { root, options } = project;
  const { url, runId, timeout } = queueOptionsOf(project);
  if (options.changed && options.globalSetup.length > 0) {
    throw new UserError(
      '--changed cannot see what globalSetup would change, since under --queue only the workers run it. Leave out --changed.',
    );
  }
  const libraries = loadLibraries(root);
  const identity = identityOf(project, await findTests(project, features));
  const connection = new Connection(libraries, url, timeout);
  const { redis } = connection;
  const keys = new AttemptKeys(redis, prefixOf(runId), randomUUID());
  const lease = new Lease(redis, keys, runId, JSON.stringify(identity));
  try {
    await connection.checkRights(keys.prefix);
    await connection.guard(lease.take());
  } catch (error) {
    await connection.close();
    throw error;
  }
  // Tidying up after others is no reason to delay or fail this run.
  expireStrays(redis).catch(() => undefined);
  // Each event holds a copy of its result, and nothing reads them.
  const streams = { events: { maxLen: 10 } };
  const queue = new libraries.bullmq.Queue(keys.attempt, { connection: redis, prefix: keys.prefix, streams });
  queue.on('error', (error) => connection.note(error));
  return new Coordinator(project, connection, keys, lease, queue);
}
