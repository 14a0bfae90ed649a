import type { Report, TestReport } from '../model/report.js';
import { explainFailure } from './explain-failure.js';
import type { Findings } from './feature.js';
import { LOG_LOCATION_KEYS } from '../options/keys.js';
import { commandFor, hintsFor } from './hints.js';
import { Run } from './run.js';

export function summaryOf(tests: TestReport[]): Report['summary'] {
  const summary = { passed: 0, new: 0, failed: 0, skipped: 0 };
  for (const { status } of tests) summary[status] += 1;
  return summary;
}

/** Makes the report, and lets the reporters finish. */
export async function conclude({ project, targets, reporter, startedAt }: Run, findings: Findings): Promise<Report> {
  const { verdicts, notices, obsolete, obsoleteFails, unchecked, renames, paragraphs, more } = findings;
  const { dryRun, exitCodes, queue } = project.options;
  const entries = verdicts.map(({ entry }) => entry);
  const tests = [...entries, ...unchecked];
  const summary = summaryOf(tests);
  const ranHere = !dryRun && queue === undefined;
  const explained = ranHere && summaryOf(entries).failed > 0 ? explainFailure(project) : undefined;
  for (const test of unchecked) reporter.emit({ type: 'verdict', test });
  const warnings = [...notices, ...verdicts.flatMap((verdict) => verdict.warnings), ...(explained?.warnings ?? [])];
  const report: Report = {
    version: 1,
    exitCode: summary.failed > 0 || obsoleteFails ? exitCodes.fail : summary.new > 0 ? exitCodes.new : 0,
    summary,
    obsolete,
    warnings: [...new Set(warnings)],
    ...(explained && { environment: explained.environment }),
    tests,
    ...more,
  };
  const hints = [...hintsFor(project, targets, verdicts), ...findings.hints];
  const durationMs = performance.now() - startedAt;
  const pruneCommand = commandFor(project, ['prune'], LOG_LOCATION_KEYS);
  reporter.emit({ type: 'end', report, durationMs, obsoleteFails, pruneCommand, hints, renames, paragraphs });
  await reporter.done();
  return report;
}
