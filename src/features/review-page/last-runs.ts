// A log holds neither its test's time nor its console output, so each run notes them in the cache.
import { openCache } from '../../loader/disk-cache.js';
import type { Hooks } from '../../run/feature.js';
import type { LastRun } from './protocol.js';

export const LAST_RUNS_KEY = 'last-runs';

/** In characters. */
const CONSOLE_OF_ONE = 20_000;
const CONSOLE_OF_ALL_PASSED = 500_000;

/** The end of the output is the part nearest to a failure. */
export function endOf(output: string, room = CONSOLE_OF_ONE): string | undefined {
  if (output.length <= room) return output || undefined;
  // A slice alone would keep the whole output in memory.
  const end = structuredClone(output.slice(output.length - room));
  return `(${output.length - room} characters are left out. --tee prints them all.)\n${end}`;
}

export const readLastRuns = (root: string) => new Map(openCache(root).read<[string, LastRun][]>(LAST_RUNS_KEY));

export function noteLastRuns(root: string): Hooks {
  const runs = new Map<string, LastRun>();
  let roomForPassed = CONSOLE_OF_ALL_PASSED;
  return {
    onVerdict({ entry: { id, status, durationMs } }, _test, outcome) {
      if (outcome.status === 'skipped') return;
      const room = status === 'passed' ? Math.min(roomForPassed, CONSOLE_OF_ONE) : CONSOLE_OF_ONE;
      if (status === 'passed') roomForPassed -= Math.min(room, outcome.console.length);
      runs.set(id, { durationMs, console: endOf(outcome.console, room) });
    },
    onEnd({ selection }) {
      if (runs.size === 0) return;
      let earlier: Map<string, LastRun> | undefined;
      const all = selection.found.tests.flatMap(({ id }) => {
        const run = runs.get(id) ?? (earlier ??= readLastRuns(root)).get(id);
        return run ? [[id, run]] : [];
      });
      openCache(root).write(LAST_RUNS_KEY, all);
    },
  };
}
