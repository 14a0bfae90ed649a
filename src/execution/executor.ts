import type { LogFormat } from '../log/log-format.js';
import type { Outcome } from '../model/outcome.js';
import type { Test } from '../model/test.js';

export type OnConsole = (text: string) => void;

/** Runs tests somewhere. It decides how many run at once, so callers may hand it all of them. */
export interface Executor {
  /** It runs them in this checkout, after its `globalSetup`. */
  isLocal?: boolean;
  /** Takes one test, or the tests of one group. Rejects only when no test can be run, or after `close`. */
  execute(tests: Test[], format: LogFormat, onConsole?: OnConsole): Promise<Outcome[]>;
  /** Told early of files, from the root, that are new or changed and will probably be run. */
  prepare?(files: string[]): void;
  /** Told early that there will probably be work for more than one worker. */
  expectMany?(): void;
  /** The tests that have started and not ended, and how long each has run. */
  running?(): Promise<{ test: Test; ms: number }[]>;
  /** Makes later tests see the project's files as they are now. */
  refresh?(): void;
  /** Ends what still runs, and leaves no process behind. It may be called again. */
  close(): Promise<void>;
}

/** Gives the function that runs one of `tests`. The first of a group to be asked for starts the whole group. */
export function oneByOne(executor: Executor, tests: Test[]) {
  const groups = new Map<string, { places: Map<Test, number>; outcomes?: Promise<Outcome[]> }>();
  for (const test of tests) {
    if (test.group === undefined) continue;
    const group = groups.get(test.group) ?? { places: new Map<Test, number>() };
    groups.set(test.group, group);
    group.places.set(test, group.places.size);
  }
  return async (test: Test, format: LogFormat, onConsole?: OnConsole): Promise<Outcome> => {
    const group = test.group === undefined ? undefined : groups.get(test.group);
    const outcomes = group
      ? (group.outcomes ??= executor.execute([...group.places.keys()], format, onConsole))
      : executor.execute([test], format, onConsole);
    return (await outcomes)[group?.places.get(test) ?? 0] as Outcome;
  };
}

/** For a run whose outcomes come from elsewhere. */
export const NO_EXECUTOR: Executor = {
  execute: () => Promise.reject(new Error('This run starts no test.')),
  close: () => Promise.resolve(),
};
