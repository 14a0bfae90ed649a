// Runs tests again under other conditions, for the doctor to compare their logs.
import type { LoggedTest } from '../../baselines/log-path.js';
import type { Options } from '../../options/types.js';
import { sameLog } from '../../diff/compare.js';
import { oneByOne, type Executor } from '../../execution/executor.js';
import { startExecutor } from '../../execution/local-executor.js';
import type { RunSettings, WorkerSettings } from '../../execution/worker-settings.js';
import type { LogFormat } from '../../log/log-format.js';
import type { Outcome } from '../../model/outcome.js';
import type { Test } from '../../model/test.js';
import { leewayOf } from '../../run/logged-kind.js';
import { logOf, type Subject } from './finding.js';

export type Change = Partial<WorkerSettings>;

/** For each test that gave another log, that outcome. */
export type Differences = Map<Subject, Outcome>;

const SLOW_MS = 1000;
const MIN_PATIENCE_MS = 15_000;

/** Enough that a test which tosses a coin is rarely taken for a steady one. */
const repeatsOf = ({ first }: Subject): number => (first.durationMs > SLOW_MS ? 2 : 8);

/** The rules learn the home and temp folders from this process, and must hide those that the tests are given. */
function startAs(settings: RunSettings): Executor {
  const real = process.env;
  const { HOME, USERPROFILE, TMPDIR, TMP, TEMP } = settings.worker.variation?.variables ?? {};
  const moved = Object.entries({ HOME, USERPROFILE, TMPDIR, TMP, TEMP }).filter(([, folder]) => folder !== undefined);
  const before = moved.map(([name]) => [name, real[name]] as const);
  Object.assign(real, Object.fromEntries(moved));
  try {
    return startExecutor(settings);
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) Reflect.deleteProperty(real, name);
      else real[name] = value;
    }
  }
}

/** Runs tests under changed settings, each time in new workers, and compares their logs as a run does. */
export class Trials {
  constructor(
    private readonly settings: RunSettings,
    private readonly format: LogFormat,
    private readonly options: Pick<Options, 'tolerance' | 'ignoreLineEndings'>,
    private readonly signal: AbortSignal,
  ) {}

  run(tests: LoggedTest[], change: Change = {}): Promise<Subject[]> {
    return this.#using(change, (execute) =>
      Promise.all(tests.map(async (test) => ({ test, first: await execute(test) }))),
    );
  }

  /** Runs each test once. */
  differing(subjects: Subject[], change: Change): Promise<Differences> {
    return this.#seek(subjects, change, () => 1, false);
  }

  /** The tests that give another log in any of several runs. */
  everDiffering(subjects: Subject[], change: Change): Promise<Differences> {
    return this.#seek(subjects, change, repeatsOf, false);
  }

  /** The tests that give their first log in any of several runs. */
  everSame(subjects: Subject[], change: Change): Promise<Differences> {
    return this.#seek(subjects, change, repeatsOf, true);
  }

  /** A change may make a test wait for ever, as a held clock does to one that polls it. */
  patienceFor(subjects: Subject[]): Change {
    const longest = subjects.reduce((most, { first }) => Math.max(most, first.durationMs), 0);
    const minutes = Math.max(MIN_PATIENCE_MS, longest * 10) / 60_000;
    return { timeoutMinutes: Math.min(minutes, this.settings.worker.timeoutMinutes) };
  }

  #isSame(first: Outcome, other: Outcome): boolean {
    return first.status === other.status && sameLog(logOf(first), logOf(other), leewayOf(this.options, other));
  }

  async #seek(subjects: Subject[], change: Change, times: (subject: Subject) => number, same: boolean) {
    const found: Differences = new Map();
    if (subjects.length === 0) return found;
    await this.#using({ ...this.patienceFor(subjects), ...change }, (execute) =>
      Promise.all(
        subjects.map(async (subject) => {
          // One after another, since two runs of one test may use the same file.
          for (let left = times(subject); left > 0 && !found.has(subject); left--) {
            const outcome = await execute(subject.test);
            if (this.#isSame(subject.first, outcome) === same) found.set(subject, outcome);
          }
        }),
      ),
    );
    return found;
  }

  async #using<T>(change: Change, work: (execute: (test: Test) => Promise<Outcome>) => Promise<T>): Promise<T> {
    this.signal.throwIfAborted();
    const executor = startAs({ ...this.settings, worker: { ...this.settings.worker, ...change } });
    const stop = () => void executor.close();
    this.signal.addEventListener('abort', stop);
    try {
      return await work((test) => oneByOne(executor, [])(test, this.format));
    } finally {
      this.signal.removeEventListener('abort', stop);
      await executor.close();
    }
  }
}
