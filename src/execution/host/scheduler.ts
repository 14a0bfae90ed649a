import { batchSize, createBatch, jobsLeft, type Batch } from '../batch.js';
import type { FromHost, Job, RawResult, RunningJob } from '../protocol.js';
import { clearJob } from '../scratch.js';
import type { HostSettings } from '../worker-settings.js';
import { Attempt } from './attempt.js';
import { runInProcess } from './test-process.js';
import { ThreadPool } from './thread-pool.js';

/** Decides which test runs when. Threads and processes share the seats, so that `workers` bounds both together. */
export class Scheduler {
  /** Both have the next job last. */
  #parallel: Job[] = [];
  #serial: Job[] = [];
  /** Batches that a thread has been given, and that may have jobs left. */
  #open: Batch[] = [];
  #results: RawResult[] = [];
  readonly #inputsIds = new WeakMap<string[], number>();
  /** One for each test that may start now. With `gpus`, a seat is a device. */
  readonly #freeSeats: (string | undefined)[];
  readonly #running = new Set<Attempt>();
  #isSerialRunning = false;
  #threads?: ThreadPool;

  constructor(
    readonly settings: HostSettings,
    private readonly send: (message: FromHost) => void,
  ) {
    const { gpus, workers, isolation } = settings;
    this.#freeSeats = gpus.length > 0 ? [...gpus] : Array.from({ length: workers });
    // One thread starts while the runner still looks for tests. Only those show whether a second is worth its memory.
    if (isolation === 'thread' && gpus.length === 0) this.#threads = new ThreadPool(settings);
  }

  add(jobs: Job[]): void {
    const reversed = jobs.toReversed();
    this.#parallel = reversed.filter((job) => !job.serial).concat(this.#parallel);
    this.#serial = reversed.filter((job) => job.serial).concat(this.#serial);
    this.#fillSeats();
  }

  /** Piscina starts a thread only for a task, so this gives it two that are empty. */
  startSecondThread(): void {
    if (this.#freeSeats.length < 2) return;
    const surroundings = { send: this.send, running: this.#running };
    for (let count = 0; count < 2; count++) void this.#threads?.run(createBatch([]), surroundings, () => undefined);
  }

  running(): RunningJob[] {
    return [...this.#running].flatMap((attempt) => (attempt.ending ? [] : attempt.progress()));
  }

  #fillSeats(): void {
    for (let work; this.#freeSeats.length > 0 && (work = this.#nextWork());) {
      void this.#run(work, this.#freeSeats.shift());
    }
  }

  #nextWork(): Batch | undefined {
    // Serial tests go first, since they cannot share out what is left at the end.
    const first = (this.#isSerialRunning ? undefined : this.#serial.pop()) ?? this.#parallel.pop();
    if (!first) return (this.#open = this.#open.filter(jobsLeft)).sort((a, b) => jobsLeft(b) - jobsLeft(a))[0];
    const batch = createBatch([first]);
    if (first.isolation === 'process') return batch;
    if (!first.serial) {
      const size = batchSize(this.#parallel.length / this.settings.workers);
      while (batch.jobs.length < size && this.#parallel.at(-1)?.isolation === 'thread') {
        batch.jobs.push(this.#parallel.pop() as Job);
      }
      if (batch.jobs.length > 1) this.#open.push(batch);
    }
    this.send({ type: 'handed', ids: batch.jobs.map(({ id }) => id) });
    return batch;
  }

  async #run(batch: Batch, gpu: string | undefined): Promise<void> {
    const first = batch.jobs[0] as Job;
    const surroundings = { send: this.send, running: this.#running };
    if (first.serial) this.#isSerialRunning = true;
    if (first.isolation === 'process')
      this.#conclude(await runInProcess(new Attempt(first, surroundings), this.settings, gpu));
    else {
      const threads = (this.#threads ??= new ThreadPool(this.settings));
      while (jobsLeft(batch) > 0) await threads.run(batch, { ...surroundings }, (attempt) => this.#conclude(attempt));
    }
    if (first.serial) this.#isSerialRunning = false;
    this.#freeSeats.push(gpu);
    this.#fillSeats();
  }

  #withInputsOnce(result: RawResult): RawResult {
    if (!result.inputs) return result;
    const inputsId = this.#inputsIds.get(result.inputs);
    if (inputsId !== undefined) return Object.assign(result, { inputsId, inputs: undefined });
    this.#inputsIds.set(result.inputs, result.id);
    return Object.assign(result, { inputsId: result.id });
  }

  #conclude(attempt: Attempt): void {
    const { ending, job } = attempt;
    this.#running.delete(attempt);
    const warning = clearJob(this.settings.scratch, job.id);
    if (warning) attempt.remark({ warnings: [warning] });
    if (ending?.type === 'move') {
      (ending.to.serial ? this.#serial : this.#parallel).push({ ...job, ...ending.to });
      queueMicrotask(() => this.#fillSeats());
    } else if (ending && this.#results.push(this.#withInputsOnce(attempt.result(ending))) === 1) {
      setImmediate(() => this.send({ type: 'results', results: this.#results.splice(0) }));
    }
  }
}
