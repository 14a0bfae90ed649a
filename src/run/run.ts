import { openBaselines } from '../baselines/store.js';
import { objectLayer } from '../config/layer.js';
import { loadProject, type Project } from '../config/load-project.js';
import type { FoundTest } from '../discovery/found-test.js';
import { startExecutor } from '../execution/local-executor.js';
import type { RunSettings } from '../execution/run-settings.js';
import { createReporter } from '../reporters/create-reporter.js';
import type { Reporter } from '../reporters/events.js';
import type { Report } from '../reporters/report.js';
import { findTests, logFileOf, type Selection } from './find-tests.js';
import { hintsFor } from './hints.js';
import { runSettingsOf } from './run-settings.js';
import { slowPackagesOf } from './slow-packages.js';
import { dryRunVerdict, judge, problemVerdict, type Result, type Verdict } from './verdicts.js';

interface Run {
  project: Project;
  targets: string[];
  emit: Reporter;
  signal?: AbortSignal;
}

interface Findings {
  results: Result[];
  notices: string[];
  obsolete: string[];
  filtered: boolean;
}

/** Hands a verdict to the reporters, and keeps only its small part. */
function announce({ emit }: Run, { outcome, hunks, ...result }: Verdict): Result {
  emit({ type: 'verdict', test: result.test, outcome, hunks });
  if (!outcome) return result;
  const { isolation, durationMs, packageMs } = outcome;
  return { ...result, timing: { isolation, durationMs, packageMs } };
}

/** Starts the report. The problems that discovery met have their verdicts already. */
function begin(run: Run, { tests, problems }: Selection): Result[] {
  run.emit({ type: 'start', total: tests.length + problems.length, dryRun: run.project.options.dryRun });
  return problems.map((problem) => announce(run, problemVerdict(problem)));
}

async function listTests(run: Run): Promise<Findings> {
  const selection = await findTests(run.project, run.targets);
  const results = [
    ...begin(run, selection),
    ...selection.tests.map((test) => announce(run, dryRunVerdict(run.project, test))),
  ];
  return { results, notices: [], obsolete: [], filtered: selection.filtered };
}

async function executeTests(run: Run, settings: RunSettings): Promise<Findings> {
  const { project, signal } = run;
  signal?.throwIfAborted();
  // The workers warm up, and git reads its index, while the tests are being found.
  const executor = startExecutor(settings);
  const opening = openBaselines({ root: project.root, logsDir: project.logsDir });
  let judging: Promise<Result>[] = [];
  try {
    const [selection, baselines] = await unlessAborted(Promise.all([findTests(project, run.targets), opening]), signal);
    const problems = begin(run, selection);
    judging = selection.tests.map(async (test: FoundTest) => {
      const outcome = await executor.execute(test);
      // Ctrl-C reaches the workers too, and what it did to a test is no verdict.
      signal?.throwIfAborted();
      return announce(run, await judge(project, baselines, test, outcome));
    });
    const results = [...problems, ...(await unlessAborted(Promise.all(judging), signal))];
    const obsolete = baselines.obsolete(selection.discovery).map((logPath) => logFileOf(project, logPath));
    return { results, notices: baselines.notices, obsolete, filtered: selection.filtered };
  } finally {
    const [opened] = await Promise.allSettled([opening, executor.close(), ...judging]);
    if (opened.status === 'fulfilled') await opened.value.close();
  }
}

function unlessAborted<Value>(work: Promise<Value>, signal?: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal?.reason as Error);
    signal?.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
  });
}

function conclude({ project, targets, emit }: Run, findings: Findings, durationMs: number): Report {
  const { results, notices, obsolete, filtered } = findings;
  const { ci, exitCodes } = project.options;
  const summary = { passed: 0, new: 0, failed: 0, skipped: 0 };
  for (const { test } of results) summary[test.status] += 1;
  const obsoleteFails = ci && !filtered && obsolete.length > 0;
  const report: Report = {
    version: 1,
    exitCode: summary.failed > 0 || obsoleteFails ? exitCodes.fail : summary.new > 0 ? exitCodes.new : 0,
    summary,
    obsolete,
    warnings: [...new Set([...notices, ...results.flatMap(({ warnings }) => warnings ?? [])])],
    tests: results.map(({ test }) => test),
  };
  const hints = hintsFor(project, targets, results);
  const timings = results.flatMap(({ timing }) => timing ?? []);
  emit({
    type: 'end',
    report,
    durationMs,
    obsoleteFails,
    hints,
    slowPackages: slowPackagesOf(timings, project.options),
  });
  return report;
}

/** The pipeline: options → found tests → outcomes → verdicts → events → reporters. */
export async function runTests(project: Project, targets: string[], signal?: AbortSignal): Promise<Report> {
  const started = performance.now();
  const settings = await runSettingsOf(project);
  const run: Run = { project, targets, signal, emit: createReporter(project) };
  let findings: Findings;
  try {
    findings = project.options.dryRun ? await listTests(run) : await executeTests(run, settings);
  } catch (error) {
    run.emit({ type: 'abort' });
    throw error;
  }
  return conclude(run, findings, performance.now() - started);
}

/** What `UnitTests.run()` calls. */
export async function runWithOptions(options: unknown): Promise<Report> {
  return runTests(await loadProject(objectLayer('constructor', options, 'the UnitTests options', process.cwd())), []);
}
