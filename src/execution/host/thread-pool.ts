import path from 'node:path';
import { Piscina } from 'piscina';
import { messageOf } from '../../text/user-error.js';
import { Journal } from '../journal.js';
import type { ThreadMessage, ThreadTask } from '../protocol.js';
import type { WorkerSettings } from '../run-settings.js';
import type { Attempt } from './attempt.js';

/** Threads start one by one as tests need them, but this many start at once, while the runner looks for tests. */
const EAGER_THREADS = 2;

export class ThreadPool {
  readonly #piscina: Piscina<ThreadTask, void>;
  readonly #attempts = new Map<number, Attempt>();
  readonly #journals: Journal[] = [];

  constructor(private readonly settings: WorkerSettings) {
    this.#piscina = new Piscina({
      filename: path.join(import.meta.dirname, 'thread.cjs'),
      workerData: settings,
      minThreads: Math.min(settings.workers, EAGER_THREADS),
      maxThreads: settings.workers,
      idleTimeout: Infinity,
      // Otherwise a thread is paused between tasks, and cannot tell whether its event loop is empty.
      atomics: 'disabled',
      recordTiming: false,
      // Lets the loader see an `import()` in evaluated text, which would otherwise load a module for good.
      execArgv: ['--experimental-vm-modules'],
    });
    this.#piscina.on('message', ({ jobId, minutes }: ThreadMessage) => {
      this.#attempts.get(jobId)?.take({ type: 'clock', minutes });
    });
    // A thread that dies between tasks is replaced, and belongs to no test.
    this.#piscina.on('error', (error) => console.error(error));
  }

  async run(attempt: Attempt): Promise<void> {
    const { job } = attempt;
    const journal = this.#journals.pop() ?? Journal.create(this.settings.maxLogMib);
    // Aborting a task is Piscina's one way to end a thread.
    const controller = new AbortController();
    attempt.onTimeout = () => controller.abort();
    this.#attempts.set(job.id, attempt);
    let death = 'it ended';
    try {
      await this.#piscina.run({ job, journal: journal.memory }, { signal: controller.signal });
    } catch (error) {
      // A thread also leaves on purpose, when it cannot be made clean. Then its journal has an ending.
      death = messageOf(error);
    }
    this.#attempts.delete(job.id);
    journal.drain(attempt.take);
    // An aborted thread may write for a moment longer.
    if (!controller.signal.aborted) this.#journals.push(journal);
    attempt.ending ??= {
      type: 'move',
      to: { isolation: 'process', serial: job.serial, movedFor: `a thread that lasts (${death})` },
    };
  }
}
