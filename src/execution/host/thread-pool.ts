import path from 'node:path';
import { Piscina } from 'piscina';
import { VM_MODULES_FLAG } from '../../loader/import-in-text.js';
import { messageOf } from '../../model/user-error.js';
import { takeJob, type ThreadTask, type Batch } from '../batch.js';
import { Journal } from '../journal.js';
import type { Frame, Job } from '../protocol.js';
import type { HostSettings } from '../worker-settings.js';
import { Attempt, POLL_MS, POLLS_TO_LEAVE, type Surroundings } from './attempt.js';
import { compileFor } from './compiling.js';

/** V8's default, which a main thread has, and the 192 KiB of a thread's stack that Node keeps for itself. */
const STACK_MIB = (984 + 192) / 1024;

export class ThreadPool {
  readonly #piscina: Piscina<ThreadTask, void>;
  readonly #journals: Journal[] = [];
  #lastError?: unknown;

  constructor(private readonly settings: HostSettings) {
    this.#piscina = new Piscina({
      filename: path.join(import.meta.dirname, 'thread-entry.cjs'),
      workerData: settings,
      minThreads: 1,
      maxThreads: settings.workers,
      idleTimeout: Infinity,
      // Otherwise a thread is paused between tasks, and cannot tell whether its event loop is empty.
      atomics: 'disabled',
      recordTiming: false,
      resourceLimits: { stackSizeMb: STACK_MIB },
      execArgv: [VM_MODULES_FLAG],
    });
    // A thread that dies between tasks is replaced, and belongs to no test.
    this.#piscina.on('error', (error) => console.error((this.#lastError = error)));
    this.#piscina.on('message', compileFor);
  }

  /** Has one thread work on the batch, until that is empty or the thread stops. */
  async run(batch: Batch, surroundings: Surroundings, onEnded: (attempt: Attempt) => void): Promise<void> {
    const journal = this.#journals.pop() ?? Journal.create(this.settings.maxLogMib);
    // Aborting a task is Piscina's one way to end a thread.
    const controller = new AbortController();
    let attempt: Attempt | undefined;
    let turn = -1;
    let pollsSinceEnd = 0;
    const take = (frame: Frame) => {
      if (frame.type === 'begin') {
        attempt = new Attempt(batch.jobs.find(({ id }) => id === frame.value) as Job, surroundings);
        turn++;
        pollsSinceEnd = 0;
      }
      attempt?.take(frame);
      if (!attempt?.ending) return;
      onEnded(attempt);
      attempt = undefined;
    };
    const poll = setInterval(() => {
      journal.read(take);
      const isStuck = attempt ? attempt.timeOut() : turn >= 0 && ++pollsSinceEnd > POLLS_TO_LEAVE;
      if (isStuck && journal.close(turn)) controller.abort();
      // Piscina does not replace a thread that failed as it started, and would leave the task waiting for ever.
      if (turn < 0 && this.#piscina.threads.length === 0) controller.abort(this.#lastError);
    }, POLL_MS);

    let death: string | undefined;
    try {
      await this.#piscina.run({ batch, journal: journal.memory }, { signal: controller.signal });
    } catch (error) {
      // A thread also leaves on purpose, when it cannot be made clean. Then its test has an ending.
      death = messageOf(turn < 0 ? (controller.signal.reason ?? error) : error);
    }
    clearInterval(poll);
    // An aborted thread may write for a moment longer.
    if (!controller.signal.aborted) {
      journal.read(take);
      journal.empty();
      this.#journals.push(journal);
    }
    // Where no thread can start, every job ends up in a process.
    const orphan = death !== undefined && turn < 0 ? takeJob(batch) : undefined;
    if (orphan) attempt = new Attempt(orphan, surroundings);
    if (!attempt) return;
    const to = {
      isolation: 'process',
      serial: attempt.job.serial,
      movedFor: `a thread that lasts (${death})`,
    } as const;
    attempt.ending ??= { type: 'move', to };
    onEnded(attempt);
  }
}
