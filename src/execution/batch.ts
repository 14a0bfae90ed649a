import type { Job } from './protocol.js';

const { add, load } = Atomics;

export const LARGEST_BATCH = 120;

/** A thread waits between batches, but a crash of the host sends all of a batch to processes. So only long runs get large ones. */
export const batchSize = (jobsPerWorker: number): number => Math.min(Math.max(30, jobsPerWorker / 4), LARGEST_BATCH);

/**
 * Jobs that go to a thread in one message, since a message costs more than a small test. Threads take them one by one
 * through a shared count, so an idle thread can join in, and no test waits behind a slow one.
 */
export interface Batch {
  jobs: Job[];
  taken: Int32Array;
}

export interface ThreadTask {
  batch: Batch;
  journal: SharedArrayBuffer;
}

export const createBatch = (jobs: Job[]): Batch => ({ jobs, taken: new Int32Array(new SharedArrayBuffer(4)) });

export const takeJob = ({ jobs, taken }: Batch): Job | undefined => jobs[add(taken, 0, 1)];

export const jobsLeft = ({ jobs, taken }: Batch): number => Math.max(0, jobs.length - load(taken, 0));
