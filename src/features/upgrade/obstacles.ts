// What must be mended before the baselines can be upgraded.
import { decide, type LogState } from '../../baselines/decision.js';
import { sameLog, type Leeway } from '../../diff/compare.js';
import { formatDiff } from '../../diff/diff-text.js';
import { differenceOf } from '../../diff/difference.js';
import type { MadeLog } from './made-logs.js';

const DIFF_LINES = 40;

/** What keeps the baselines from being upgraded. */
export interface Obstacle {
  kind: 'fails-before' | 'fails-after' | 'unsteady';
  id: string;
  detail: string;
}

/** What a run allows a log, without the times and ports of one run: an upgrade compares the logs of several. */
export const leewayAcrossRuns = (options: Leeway, made: MadeLog): Leeway => ({
  tolerance: made.tolerance ?? options.tolerance,
  ignoreLineEndings: options.ignoreLineEndings,
  byteFiles: made.byteFiles,
});

const diffOf = (before: string, after: string, leeway: Leeway): string =>
  formatDiff(differenceOf(before, after, leeway).hunks, { maxLines: DIFF_LINES });

/** Judges a log of format 1 as a run would. A test with no baseline yet has none to harm. */
export function obstacleBefore(state: LogState, made: MadeLog, options: Leeway): Obstacle | undefined {
  const { id, log, error } = made;
  const leeway = leewayAcrossRuns(options, made);
  const { verdict } = decide(state, { log, finished: error === undefined }, { ...leeway, ci: false });
  if (verdict.status !== 'failed') return undefined;
  const reason = verdict.reason === 'conflict' ? 'Its baseline has a merge conflict.' : 'Its log was never accepted.';
  const detail = error ?? (verdict.baseline === undefined ? reason : diffOf(verdict.baseline, log, leeway));
  return { kind: 'fails-before', id, detail };
}

/** Judges the two logs that a test made in the new format. */
export function obstacleAfter(
  id: string,
  [first, second]: (MadeLog | undefined)[],
  options: Leeway,
): Obstacle | undefined {
  const error = first?.error ?? second?.error;
  if (error !== undefined) return { kind: 'fails-after', id, detail: error };
  if (!first || !second) return { kind: 'unsteady', id, detail: 'It ran one time, and was skipped another.' };
  const leeway = leewayAcrossRuns(options, first);
  if (sameLog(first.log, second.log, leeway)) return undefined;
  return { kind: 'unsteady', id, detail: diffOf(first.log, second.log, leeway) };
}
