import path from 'node:path';
import { isRecord } from '../../config/check-value.js';
import type { Project } from '../../config/load-project.js';
import type { FoundTest } from '../../discovery/found-test.js';
import { openCache } from '../../loader/disk-cache.js';
import { UserError } from '../../model/user-error.js';
import { readReportFile } from '../../reporters/report-file.js';
import { estimator, type Durations } from '../shards/shard-split.js';
import type { Result } from '../../run/verdicts.js';

const CACHE_KEY = 'durations';
/** The order of quicker tests makes no difference, so most suites store nothing. */
const LEAST_KEPT_MS = 100;

export const isDuration = (value: unknown): value is number =>
  typeof value === 'number' && value >= 0 && value <= 2 ** 32;

/** From the `timings` file. Empty if there is none. */
export function readTimings(project: Project): Durations {
  const { timings } = project.options;
  const durations = new Map<string, number>();
  if (timings === undefined) return durations;
  const name = `the timings in ${timings}`;
  for (const [at, test] of readReportFile(path.resolve(project.folderOf('timings'), timings), name).tests.entries()) {
    if (!isRecord(test) || typeof test.id !== 'string' || !isDuration(test.durationMs)) {
      throw new UserError(
        `Cannot read ${name}: tests[${at}] needs an id and a durationMs. Use a JSON report as it is.`,
      );
    }
    // A test that was not started says nothing of how long it takes.
    if (test.status !== 'skipped' || test.reason === 'skip') durations.set(test.id, Math.round(test.durationMs));
  }
  return durations;
}

const readKept = (root: string) => new Map(openCache(root).read<[string, number][]>(CACHE_KEY));

/** Notes the slow tests for this checkout's next run. `all` are the tests that still exist. */
export function keepDurations(root: string, all: FoundTest[], results: Result[]): void {
  const durations = readKept(root);
  const hadAny = durations.size > 0;
  for (const { test, timing } of results) if (timing) durations.set(test.id, test.durationMs);
  const slow = all.map(({ id }) => [id, durations.get(id) ?? 0] as const).filter(([, ms]) => ms >= LEAST_KEPT_MS);
  if (hadAny || slow.length > 0) openCache(root).write(CACHE_KEY, slow);
}

/** Slowest first, so that no long test starts when the other workers are about to fall idle. */
export function startingOrder({ root, options }: Project, tests: FoundTest[], timings: Durations): FoundTest[] {
  let estimate = estimator(
    tests.map(({ id }) => id),
    timings,
  );
  if (options.timings === undefined) {
    // One worker gains nothing, and under `bail` the cache would decide which tests get a verdict.
    if (options.queue === undefined && (options.workers === 1 || options.bail)) return tests;
    const kept = readKept(root);
    estimate = (id) => kept.get(id) ?? 0;
  }
  return tests.toSorted((a, b) => estimate(b.id) - estimate(a.id));
}
