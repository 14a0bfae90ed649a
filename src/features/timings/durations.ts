import path from 'node:path';
import * as v from 'valibot';
import type { Project } from '../../config/load-project.js';
import { DURATION } from '../../execution/outcome-schema.js';
import { openCache } from '../../loader/disk-cache.js';
import type { Test } from '../../model/test.js';
import { UserError } from '../../model/user-error.js';
import type { Verdict } from '../../model/verdict.js';
import { readReportFile } from '../../reporters/report-file.js';

const CACHE_KEY = 'durations';
/** The order of quicker tests makes no difference, so most suites store nothing. */
const LEAST_KEPT_MS = 100;

/** Whole milliseconds, by id. */
export type Durations = ReadonlyMap<string, number>;

/** Gives what has no duration the mean of what has one. Whole numbers keep every sum exact, in any order. */
export function estimator(ids: string[], durations: Durations): (id: string) => number {
  const known = ids.flatMap((id) => durations.get(id) ?? []);
  const mean = Math.round(known.reduce((sum, ms) => sum + ms, 0) / Math.max(known.length, 1));
  return (id) => Math.max(durations.get(id) ?? mean, 1);
}

const TIMED = v.object({
  id: v.string(),
  durationMs: DURATION,
  status: v.optional(v.unknown()),
  reason: v.optional(v.unknown()),
});

/** From the `timings` file. Empty if there is none. */
export function readTimings(project: Project): Durations {
  const { timings } = project.options;
  const durations = new Map<string, number>();
  if (timings === undefined) return durations;
  const name = `the timings in ${timings}`;
  for (const [at, test] of readReportFile(path.resolve(project.folderOf('timings'), timings), name).tests.entries()) {
    if (!v.is(TIMED, test)) {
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
export function keepDurations(root: string, all: Test[], verdicts: Verdict[]): void {
  const durations = readKept(root);
  const hadAny = durations.size > 0;
  for (const { entry } of verdicts) if (entry.isolation) durations.set(entry.id, entry.durationMs);
  const slow = all.map(({ id }) => [id, durations.get(id) ?? 0] as const).filter(([, ms]) => ms >= LEAST_KEPT_MS);
  if (hadAny || slow.length > 0) openCache(root).write(CACHE_KEY, slow);
}

/** Slowest first, so that no long test starts when the other workers are about to fall idle. */
export function startingOrder({ root, options }: Project, tests: Test[], timings: Durations): Test[] {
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
  // The tests of a group keep their order, since they share their modules.
  const weightOf = ({ id, group }: Test) => (group === undefined ? estimate(id) : -1);
  return tests.toSorted((a, b) => weightOf(b) - weightOf(a));
}
