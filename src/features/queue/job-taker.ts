import type { Job, Worker } from 'bullmq';
import * as v from 'valibot';
import { FORMATS, type LogFormat } from '../../log/log-format.js';
import type { Test } from '../../model/test.js';
import type { Connection } from './connection.js';
import type { AttemptKeys } from './keys.js';
import type { Libraries } from './libraries.js';
import { JOB, type JobResult } from './messages.js';

/** Tests run in other processes, so however long one takes or spins, this process is free to renew its lock. */
const STALLS = { lockDuration: 10_000, stalledInterval: 1000, maxStalledCount: 1 };
const PUT_OFF_MS = 500;

export interface Means {
  libraries: Libraries;
  slots: number;
  /** By key. */
  tests: Map<string, Test>;
  /** Never rejects: a worker that cannot run tests leaves, and gives its jobs back. */
  run(tests: Test[], format: LogFormat): Promise<JobResult>;
}

/** Takes one attempt's jobs, as many at a time as there are slots. */
export class JobTaker {
  done = 0;
  readonly #worker: Worker;
  readonly #running = new Map<Job, Promise<JobResult>>();

  constructor(
    private readonly connection: Connection,
    private readonly keys: AttemptKeys,
    private readonly means: Means,
  ) {
    this.#worker = new means.libraries.bullmq.Worker(keys.attempt, (job) => this.#process(job), {
      ...STALLS,
      connection: connection.redis,
      prefix: keys.prefix,
      concurrency: means.slots,
      drainDelay: 1,
      runRetryDelay: 500,
    });
    // BullMQ would try a refused command for ever. A lost lock only sends the job to the next worker.
    this.#worker.on('error', (error) => connection.note(error));
  }

  stop(): Promise<void> {
    return this.#worker.close(true);
  }

  /** After `stop`. The jobs go on at once elsewhere, and this does not count as the loss of a worker. */
  async giveBack(): Promise<void> {
    if (this.#running.size === 0) return;
    const { attempt, prefix } = this.keys;
    const queue = new this.means.libraries.bullmq.Queue(attempt, {
      connection: this.connection.redis,
      prefix,
      skipMetasUpdate: true,
    });
    queue.on('error', () => undefined);
    await Promise.allSettled(
      Array.from(this.#running.keys(), async ({ id = '', token }) => (await queue.getJob(id))?.moveToWait(token)),
    );
    await queue.close();
  }

  async #process(job: Job): Promise<JobResult> {
    const data: unknown = job.data;
    const tests = v.is(JOB, data) ? data.tests.map((key) => this.means.tests.get(key)) : [];
    if (!v.is(JOB, data) || !tests.every((test) => test !== undefined))
      throw new Error('its checkout has no such test.');
    const running = [...this.#running];
    // After trouble with Redis, a job that still runs here may be handed out again.
    const twin = running.find(([other]) => other.id === job.id)?.[1];
    // The tests of a lost worker are kept apart, or the one that killed it would take the others with it again.
    if (!twin && job.stalledCounter > 0 && running.some(([other]) => other.stalledCounter > 0)) {
      await job.moveToDelayed(Date.now() + PUT_OFF_MS, job.token);
      throw new this.means.libraries.bullmq.DelayedError();
    }
    const ready = tests.map((test) => ({ ...test, recording: data.recording }));
    const result = twin ?? this.means.run(ready, FORMATS[data.format]);
    this.#running.set(job, result);
    await result;
    this.#running.delete(job);
    if (!twin) this.done += 1;
    return result;
  }
}
