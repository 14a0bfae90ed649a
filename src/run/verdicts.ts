import { logPathOf } from '../baselines/log-path.js';
import type { Baselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import type { FoundTest, Problem } from '../discovery/found-test.js';
import type { Outcome } from '../model/outcome.js';
import type { VerdictEvent } from '../model/events.js';
import type { CarriedOutcome, TestReport } from '../model/report.js';
import { describeChangedSamples } from '../diff/changed-samples.js';
import { formatDiff } from '../diff/diff-text.js';
import { differenceOf } from '../diff/difference.js';
import { logWarnings } from '../log/log-warnings.js';
import { unsteadyHint } from '../diff/unsteady-hint.js';
import { logFileOf } from './find-tests.js';
import type { Timing } from '../features/timings/slow-packages.js';

const REPORT_DIFF_LINES = 1000;
const CONFLICT_ADVICE = 'Resolve the conflict in that file, stage it with git add, and run the test again.';

/** What is kept of a test until the run ends. Its log is not. */
export interface Result {
  test: TestReport;
  warnings?: string[];
  /** Its log is on disk, and git does not hold it yet. */
  unstaged?: boolean;
  /** It had no baseline. */
  isFirstLog?: boolean;
  timing?: Timing;
  /** Only in a shard, whose report has to hold the logs. */
  carried?: CarriedOutcome;
}

export type Verdict = Result & Pick<VerdictEvent, 'outcome' | 'hunks'>;

function entryOf(project: Project, test: FoundTest) {
  const { id, file, name, line } = test;
  return { kind: 'test', id, file, name, line, durationMs: 0, logFile: logFileOf(project, logPathOf(test)) } as const;
}

export function problemVerdict({ file, line, message }: Problem): Verdict {
  const id = `${file}:${line}`;
  return {
    test: { kind: 'test', id, file, name: '', line, durationMs: 0, status: 'failed', reason: 'load', error: message },
  };
}

export function skippedVerdict(project: Project, test: FoundTest, reason: 'dry-run' | 'unchanged' | 'bail'): Verdict {
  return { test: { ...entryOf(project, test), status: 'skipped', reason } };
}

/** Compares an outcome with its baseline, which writes whatever the verdict calls for. */
export async function judge(
  project: Project,
  baselines: Baselines,
  found: FoundTest,
  outcome: Outcome,
): Promise<Verdict> {
  const entry = {
    ...entryOf(project, found),
    durationMs: Math.round(outcome.durationMs),
    isolation: outcome.isolation,
  };
  const warnings = [...outcome.warnings];
  if (outcome.status === 'skipped') return { test: { ...entry, status: 'skipped', reason: 'skip' }, warnings, outcome };

  const { ci, strict, tolerance, ignoreLineEndings } = project.options;
  const ofThisRun = outcome.status === 'finished' ? outcome.replaced?.ofThisRun : undefined;
  const leeway = { tolerance: outcome.tolerance ?? tolerance, ignoreLineEndings, ofThisRun };
  const { status, reason, baseline, source, keptOriginal } = await baselines.judge(
    logPathOf(found),
    { log: outcome.log, finished: outcome.status === 'finished' },
    { ci, ...leeway },
  );
  if (keptOriginal) warnings.push(`${entry.logFile} was edited by hand. That text is kept as ${entry.logFile}.orig.`);

  const machine = outcome.environment?.length ? { environment: outcome.environment } : {};
  if (outcome.status === 'unfinished') {
    return {
      test: { ...entry, status: 'failed', reason: outcome.reason, error: outcome.error, ...machine },
      warnings,
      outcome,
    };
  }
  const { format } = baselines;
  const isAccepted = status === 'passed' && !(strict && source === 'disk');
  warnings.push(...logWarnings(found.id, outcome, { format, isAccepted, strict }));
  const isRefused = strict && warnings.length > 0;
  if (isRefused && status !== 'failed')
    return { test: { ...entry, status: 'failed', reason: 'warning', error: warnings.join('\n') }, outcome };

  const isFirstLog = source === 'none';
  if (status !== 'failed')
    return { test: { ...entry, status }, warnings, outcome, isFirstLog, unstaged: source !== 'index' };

  // Under `update` the log becomes the baseline when the run ends, and so is a new one.
  const update = project.options.update && !isRefused;
  const test: TestReport = update ? { ...entry, status: 'new' } : { ...entry, status, reason, ...machine };
  if (test.reason === 'conflict') test.error = CONFLICT_ADVICE;
  const difference = reason === 'differs' ? differenceOf(baseline ?? '', outcome.log, leeway) : undefined;
  const hunks = difference?.hunks;
  const unsteady = hunks && format.rulesKnowTheRun ? unsteadyHint(hunks, outcome.usedCrypto) : undefined;
  const remarks =
    hunks && [describeChangedSamples(baseline ?? '', outcome.log, hunks), difference.numbers, unsteady].filter(Boolean);
  if (remarks?.length && !update) test.error = remarks.join('\n');
  if (hunks) test.diff = formatDiff(hunks, { maxLines: REPORT_DIFF_LINES });
  return { test, warnings, outcome, hunks, isFirstLog, unstaged: update };
}
