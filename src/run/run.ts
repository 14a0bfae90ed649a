import { likelyLogFormat } from '../baselines/format-record.js';
import { objectLayer } from '../config/layer.js';
import { loadProject, type Project } from '../config/load-project.js';
import { createReporter } from '../reporters/create-reporter.js';
import type { Report } from '../model/report.js';
import { assertCompatible } from './compatible-options.js';
import { readTimings } from '../features/timings/durations.js';
import { executeTests } from './execute-tests.js';
import { explainFailure } from './explain-failure.js';
import { findTests } from './find-tests.js';
import { hintsFor } from './hints.js';
import { announce, begin, type Findings, type Run, type RunControl } from './progress.js';
import { runSettingsOf } from './run-settings.js';
import { takeShard } from '../features/shards/shard.js';
import { slowPackagesOf } from '../features/timings/slow-packages.js';
import { skippedVerdict } from './verdicts.js';
import { factEntry } from '../features/facts/verify-facts.js';

async function listTests(run: Run): Promise<Findings> {
  const selection = takeShard(run.project, await findTests(run.project, run.targets), readTimings(run.project));
  const results = [
    ...begin(run, selection),
    ...selection.tests.map((test) => announce(run, skippedVerdict(run.project, test, 'dry-run'))),
    ...selection.facts.map((fact) =>
      announce(run, { test: { ...factEntry(fact), status: 'skipped', reason: 'dry-run' } }),
    ),
  ];
  return { results, notices: [], obsolete: [], filtered: selection.filtered };
}

function conclude({ project, targets, emit }: Run, findings: Findings, durationMs: number): Report {
  const { results, notices, obsolete, filtered, renames, coverage, shard } = findings;
  const { ci, dryRun, exitCodes } = project.options;
  const summary = { passed: 0, new: 0, failed: 0, skipped: 0 };
  for (const { test } of results) summary[test.status] += 1;
  const obsoleteFails = ci && !filtered && obsolete.length > 0;
  const explained =
    summary.failed > 0 && !dryRun && project.options.queue === undefined ? explainFailure(project) : undefined;
  const warnings = [...notices, ...results.flatMap((result) => result.warnings ?? []), ...(explained?.warnings ?? [])];
  const report: Report = {
    version: 1,
    exitCode: summary.failed > 0 || obsoleteFails ? exitCodes.fail : summary.new > 0 ? exitCodes.new : 0,
    summary,
    obsolete,
    warnings: [...new Set(warnings)],
    ...(explained && { environment: explained.environment }),
    tests: results.map(({ test }) => test),
    ...(shard && { shard }),
  };
  const hints = [...hintsFor(project, targets, results), ...(findings.hints ?? [])];
  const slowPackages = slowPackagesOf(
    results.flatMap(({ timing }) => timing ?? []),
    project.options,
  );
  emit({ type: 'end', report, durationMs, obsoleteFails, hints, slowPackages, renames, coverage });
  return report;
}

/** Does the work that gives verdicts, with the reporters listening. */
export async function reportOn(
  project: Project,
  targets: string[],
  control: RunControl,
  work: (run: Run) => Promise<Findings>,
): Promise<Report> {
  const started = performance.now();
  const { emit, done } = await createReporter(project);
  const run: Run = { ...control, project, targets, emit };
  let findings: Findings;
  try {
    findings = await work(run);
  } catch (error) {
    emit({ type: 'abort' });
    throw error;
  }
  const report = conclude(run, findings, performance.now() - started);
  await done();
  return report;
}

/** The pipeline: options → found tests → outcomes → verdicts → events → reporters. */
export async function runTests(project: Project, targets: string[], control: RunControl = {}): Promise<Report> {
  assertCompatible(project.options);
  const settings = await runSettingsOf(project, control.format ?? likelyLogFormat(project));
  return reportOn(project, targets, control, (run) =>
    project.options.dryRun ? listTests(run) : executeTests(run, settings),
  );
}

/** What `UnitTests.run()` calls. */
export async function runWithOptions(options: unknown): Promise<Report> {
  return runTests(await loadProject(objectLayer('constructor', options, 'the UnitTests options', process.cwd())), []);
}

// For `difflogtest/facts`, which reads the config through this bundle.
export { requireValue } from '../config/user-file.js';
