import type { FromHost, Job } from '../protocol.js';
import type { WorkerSettings } from '../run-settings.js';
import { Attempt } from './attempt.js';
import { runInProcess } from './test-process.js';
import { ThreadPool } from './thread-pool.js';

/** A place for one test at a time. With `gpus`, there is one for each device. */
interface Slot {
  gpu?: string;
}

/** Decides which test runs when. Threads and processes share the slots, so that `workers` bounds both together. */
export class Scheduler {
  /** Both have the next job last. */
  #parallel: Job[] = [];
  #serial: Job[] = [];
  readonly #freeSlots: Slot[];
  #isSerialRunning = false;
  #threads?: ThreadPool;

  constructor(
    private readonly settings: WorkerSettings,
    private readonly send: (message: FromHost) => void,
  ) {
    const { gpus, workers, isolation } = settings;
    this.#freeSlots = gpus.length > 0 ? gpus.map((gpu) => ({ gpu })) : Array.from({ length: workers }, () => ({}));
    if (isolation === 'thread' && gpus.length === 0) this.#threads = new ThreadPool(settings);
  }

  add(jobs: Job[]): void {
    const reversed = jobs.toReversed();
    this.#parallel = reversed.filter((job) => !job.serial).concat(this.#parallel);
    this.#serial = reversed.filter((job) => job.serial).concat(this.#serial);
    this.#fillSlots();
  }

  #fillSlots(): void {
    while (this.#freeSlots.length > 0) {
      // Serial tests go first, since they cannot share out what is left at the end.
      const job = (this.#isSerialRunning ? undefined : this.#serial.pop()) ?? this.#parallel.pop();
      if (!job) return;
      void this.#run(job, this.#freeSlots.shift() as Slot);
    }
  }

  async #run(job: Job, slot: Slot): Promise<void> {
    if (job.serial) this.#isSerialRunning = true;
    this.send({ type: 'started', job });
    const attempt = new Attempt(job);
    if (job.isolation === 'process') await runInProcess(attempt, this.settings, slot.gpu);
    else await (this.#threads ??= new ThreadPool(this.settings)).run(attempt);
    attempt.stopClock();

    if (job.serial) this.#isSerialRunning = false;
    this.#freeSlots.push(slot);
    const { ending } = attempt;
    if (ending?.type === 'move') (ending.to.serial ? this.#serial : this.#parallel).push({ ...job, ...ending.to });
    else if (ending) this.send({ type: 'result', id: job.id, result: attempt.result(ending) });
    this.#fillSlots();
  }
}
