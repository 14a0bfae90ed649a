// Decides, without I/O, the verdict on a log and the writes that go with it.
import { type Leeway, sameLog } from '../diff/compare.js';

export interface JudgeOptions extends Leeway {
  ci: boolean;
  /** Only the verdict is wanted, and none of its writes. */
  isReadOnly?: boolean;
}

export interface LogVerdict {
  status: 'passed' | 'new' | 'failed';
  /** Absent when the test did not finish: its outcome has the reason. */
  reason?: 'differs' | 'missing' | 'conflict';
  /** The baseline's text, when the log differs from it. */
  baseline?: string;
  source: 'index' | 'disk' | 'none';
  /** The file that keeps a hand-edited working copy: inside the logs folder, like a log path. */
  keptOriginal?: string;
}

/** What git's index has for a log. */
export type Staged = { text: string } | 'conflicted' | undefined;

/** The text of everything that is stored for one log. */
export interface LogState {
  staged: Staged;
  workingCopy?: string;
  pending?: string;
  /** The pending log was made in another format than the baselines have. */
  isOfOtherFormat?: boolean;
  /** An earlier pending log, remembered for as long as a working copy with no baseline in git still shows it. */
  superseded?: string;
  /** No run put the pending log in the working copy, so if the two are equal, the user has made it the baseline. */
  isPendingApart?: boolean;
  /** The working copy is known to be just as a run or `accept` wrote it. */
  isAsWritten?: boolean;
}

type Baseline = { source: 'index' | 'disk'; text: string } | { source: 'conflict' } | { source: 'none' };

export type Write =
  | 'keep-original'
  | 'restore-working-copy'
  | 'write-working-copy'
  | 'drop-working-copy'
  | 'write-pending'
  | 'drop-pending'
  | 'write-superseded'
  | 'drop-superseded';

/** The writes are in an order that may be cut short anywhere without changing the next run's verdict. */
interface Decision {
  verdict: LogVerdict;
  writes: Write[];
}

function showsFailedLog({ workingCopy, pending, superseded, isPendingApart }: LogState): boolean {
  return workingCopy !== undefined && !isPendingApart && (workingCopy === pending || workingCopy === superseded);
}

export function baselineOf(state: LogState): Baseline {
  if (state.staged === 'conflicted') return { source: 'conflict' };
  if (state.staged) return { source: 'index', text: state.staged.text };
  if (state.workingCopy === undefined || showsFailedLog(state)) return { source: 'none' };
  return { source: 'disk', text: state.workingCopy };
}

/** Whether the working copy holds text that neither git nor a pending log has. */
export function isEditedByHand(state: LogState): boolean {
  const { staged, workingCopy } = state;
  if (!staged || workingCopy === undefined || showsFailedLog(state)) return false;
  return staged === 'conflicted' || workingCopy !== staged.text;
}

const hasConflictMarkers = (text: string): boolean => /^<{7}( |$)/m.test(text) && /^>{7}( |$)/m.test(text);

const when = (condition: boolean, ...writes: Write[]): Write[] => (condition ? writes : []);

/** Before the working copy is replaced or deleted: whether it may be the only copy of what somebody wrote. */
export function mustKeep(state: LogState): boolean {
  return baselineOf(state).source === 'disk' ? !state.isAsWritten : isEditedByHand(state);
}

export function writesOnDelete(state: LogState): Write[] {
  return [...when(mustKeep(state), 'keep-original'), 'drop-working-copy', 'drop-superseded', 'drop-pending'];
}

/** The pending log goes last: without it, a working copy that shows it would pass for a baseline or a hand edit. */
export function writesOnReject(state: LogState): Write[] {
  const baseline = baselineOf(state);
  // Nothing tells a log that is on disk only from one that was edited, or relied on, since a run wrote it.
  if (state.pending === undefined) return ['keep-original', 'drop-working-copy'];
  const isOffBaseline = baseline.source === 'index' && state.workingCopy !== baseline.text;
  return [
    ...when(isOffBaseline, ...when(isEditedByHand(state), 'keep-original'), 'restore-working-copy'),
    ...when(baseline.source === 'none', 'drop-working-copy'),
    'drop-superseded',
    'drop-pending',
  ];
}

/** The verdict table. */
export function decide(state: LogState, run: { log: string; finished: boolean }, options: JudgeOptions): Decision {
  const { log, finished } = run;
  const baseline = baselineOf(state);
  const source = baseline.source === 'conflict' ? 'index' : baseline.source;
  const isUnaccepted = baseline.source === 'none' && state.workingCopy !== undefined;

  const keepOriginal = when(isEditedByHand(state), 'keep-original');
  const isOffBaseline = baseline.source === 'index' && state.workingCopy !== baseline.text;
  const restore = when(isOffBaseline, ...keepOriginal, 'restore-working-copy');
  const writePending = when(state.pending !== log || state.isOfOtherFormat === true, 'write-pending');
  const dropPending = when((state.pending ?? state.superseded) !== undefined, 'drop-superseded', 'drop-pending');
  // A working copy that was never accepted would pass for a baseline as soon as the pending log differed from it.
  const supersede = when(isUnaccepted && state.workingCopy !== log, 'write-superseded');

  const fail = (details: Partial<LogVerdict>, ...writes: Write[][]): Decision => ({
    verdict: { status: 'failed', source, ...details },
    writes: writes.flat(),
  });

  if (!finished) return fail({}, restore, supersede, writePending);
  if (baseline.source === 'conflict') return fail({ reason: 'conflict' }, writePending);
  if (baseline.source === 'none') {
    if (isUnaccepted) {
      return fail({ reason: 'missing' }, supersede, writePending, ['write-working-copy', 'drop-superseded']);
    }
    if (options.ci) return fail({ reason: 'missing' }, writePending);
    return { verdict: { status: 'new', source }, writes: [...dropPending, 'write-working-copy'] };
  }
  if (sameLog(baseline.text, log, options)) {
    return { verdict: { status: 'passed', source }, writes: [...restore, ...dropPending] };
  }
  if (hasConflictMarkers(baseline.text)) return fail({ reason: 'conflict' }, writePending);

  const differs = { reason: 'differs', baseline: baseline.text } as const;
  if (baseline.source === 'disk' || state.workingCopy === log) return fail(differs, writePending);
  // An earlier failure leaves the working copy before its pending log goes, or it would look edited by hand.
  return fail(differs, showsFailedLog(state) ? restore : keepOriginal, writePending, ['write-working-copy']);
}
