import { logFileOf } from '../baselines/log-path.js';
import type { Options } from '../options/types.js';
import { formatDiff } from '../diff/diff-text.js';
import type { Outcome, Skip } from '../model/outcome.js';
import type { TestReport } from '../model/report.js';
import type { Problem, Test } from '../model/test.js';
import type { Verdict } from '../model/verdict.js';
import type { Comparison, JudgeContext, Kind } from './feature.js';

const REPORT_DIFF_LINES = 1000;

export function problemEntryOf({ file, line, message }: Problem): TestReport {
  const id = `${file}:${line}`;
  return { kind: 'test', id, file, name: '', line, durationMs: 0, status: 'failed', reason: 'load', error: message };
}

export function skipped(reason: Skip, why?: string): Comparison {
  // Reports have always given the cause of an unreplayable call as its `error`.
  return { status: 'skipped', reason, skipReason: why, error: reason === 'unreplayable' ? why : undefined };
}

/** What the run's options make of a comparison. */
function ruled(comparison: Comparison, outcome: Outcome, warnings: string[], { strict, update }: Options): Comparison {
  const { status, isAcceptable, isFirstLog, hunks } = comparison;
  if (outcome.status === 'unfinished')
    return { status: 'failed', reason: outcome.reason, error: outcome.error, warnings };
  if (strict && warnings.length > 0 && status !== 'skipped') {
    if (status === 'failed') return { ...comparison, warnings };
    return { status: 'failed', reason: 'warning', error: warnings.join('\n') };
  }
  // The log becomes the baseline when the run ends, and so is a new one.
  if (update && isAcceptable) return { status: 'new', hunks, isFirstLog, isUnstaged: true, warnings };
  return { ...comparison, warnings };
}

function withoutUndefined<Fields extends object>(fields: Fields): Fields {
  const kept = {} as Fields;
  for (const key in fields) if (fields[key] !== undefined) kept[key] = fields[key];
  return kept;
}

/** Every verdict is made here, whatever the kind of test and whoever ran it. */
export async function judge<Own extends Test>(
  kind: Kind<Own>,
  test: Own,
  outcome: Outcome,
  context: JudgeContext,
): Promise<Verdict> {
  const { project } = context;
  const { id, file, name, line, call, logPath } = test;
  const { durationMs, isolation, environment, files } = outcome;
  if (files && logPath) (await context.baselines()).writeFiles(logPath, files);
  const comparison =
    outcome.status === 'skipped' ? skipped(outcome.reason, outcome.why) : await kind.compare(test, outcome, context);
  const all = [...outcome.warnings, ...(comparison.warnings ?? [])];
  const {
    status,
    reason,
    error,
    skipReason,
    hunks,
    warnings = [],
    isUnstaged,
    isFirstLog,
  } = ruled(comparison, outcome, all, project.options);

  const logFile = logPath === undefined ? file : logFileOf(project, logPath);
  const diff = hunks && formatDiff(hunks, { maxLines: REPORT_DIFF_LINES });
  const machine = status === 'failed' && environment?.length ? environment : undefined;
  const entry: TestReport = {
    kind: test.kind,
    id,
    file,
    name,
    line,
    call,
    durationMs: Math.round(durationMs),
    logFile,
    isolation,
    status,
    reason,
    skipReason,
    error,
    diff,
    environment: machine,
  };
  return { entry: withoutUndefined(entry), warnings, hunks, logPath, isUnstaged, isFirstLog };
}
