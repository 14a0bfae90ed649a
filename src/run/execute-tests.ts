import { logPathOf } from '../baselines/log-path.js';
import { openBaselines, type Baselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import type { FoundTest } from '../discovery/found-test.js';
import { startExecutor } from '../execution/local-executor.js';
import type { Executor } from '../execution/outcome.js';
import type { RunSettings } from '../execution/run-settings.js';
import { loadBundle } from '../runtime/own-bundle.js';
import { UserError } from '../text/user-error.js';
import { Coverage } from './coverage.js';
import { keepDurations, readTimings, startingOrder } from './durations.js';
import { noteFactVerdicts } from './fact-verdicts.js';
import { findTests, type Selection } from './find-tests.js';
import { withGlobalSetup } from './global-setup.js';
import { History } from './history.js';
import { announce, begin, type Findings, type Run } from './progress.js';
import { settle } from './settle.js';
import { carriedOf, takeShard } from './shard.js';
import { judge, skippedVerdict, type Result, type Verdict } from './verdicts.js';
import { factEntry, factReport, verifyFacts } from './verify-facts.js';

/** The program `queue`. */
interface QueueBundle {
  startQueueExecutor(project: Project, settings: RunSettings): Promise<Executor>;
}

interface Means {
  executor: Executor;
  baselines: Baselines;
  history: History;
  coverage?: Coverage;
}

function unlessAborted<Value>(work: Promise<Value>, signal?: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal?.reason as Error);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
  });
}

function liveOutputOf({ project, emit }: Run, { id }: FoundTest): ((text: string) => void) | undefined {
  // Editors look for the inspector's address on stderr, whatever the reporter is.
  if (project.options.inspectBrk) return (text) => void process.stderr.write(text);
  return project.options.tee ? (text) => emit({ type: 'console', id, text }) : undefined;
}

function assertOneTest({ tests, problems }: Selection): void {
  const [first] = tests;
  // With no test, the problems say why.
  if (tests.length === 1 || (!first && problems.length > 0)) return;
  throw new UserError(
    `--inspect-brk stops in one test, and ${tests.length} are selected. ` +
      `Name one by its id or file:line${first ? `, such as ${first.id}` : ''}.`,
  );
}

async function runAndJudge(
  run: Run,
  { executor, baselines, history, coverage }: Means,
  test: FoundTest,
  bailed?: Promise<undefined>,
): Promise<Verdict> {
  const { project, signal } = run;
  const { changed, inspectBrk } = project.options;
  const baseline = () => baselines.versionOf(logPathOf(test));
  const maySkip = changed && !coverage && !inspectBrk;
  if (maySkip && history.wouldPass(test.id, baseline)) return skippedVerdict(project, test, 'unchanged');

  const running = executor.execute(test, liveOutputOf(run, test));
  const outcome = await (bailed ? Promise.race([running, bailed]) : running);
  if (!outcome) return skippedVerdict(project, test, 'bail');
  // Ctrl-C reaches the workers too, and what it did to a test is no verdict.
  signal?.throwIfAborted();
  if (outcome.traces) run.emit({ type: 'console', id: test.id, text: outcome.traces });
  if (outcome.notes) baselines.writeNotes(logPathOf(test), outcome.notes);
  coverage?.add(outcome.coverage ?? []);
  const verdict = await judge(project, baselines, test, outcome);
  history.record(test.id, outcome.inputs, verdict.test.status === 'passed' ? baseline() : undefined);
  return verdict;
}

async function verdictOf(run: Run, means: Means, test: FoundTest, bailed?: Promise<undefined>): Promise<Verdict> {
  const verdict = await runAndJudge(run, means, test, bailed);
  if (run.project.options.shard === undefined) return verdict;
  return { ...verdict, carried: await carriedOf(means.baselines, test, verdict) };
}

/** A queue's size is not known here, so it gets every test, and the first failure ends the wait for the rest. */
function judgeUntilFailure(run: Run, means: Means, tests: FoundTest[], hasFailed: boolean): Promise<Result>[] {
  let bail = (): void => undefined;
  const bailed = new Promise<undefined>((resolve) => (bail = () => resolve(undefined)));
  return tests.map(async (test) => {
    const verdict = hasFailed ? skippedVerdict(run.project, test, 'bail') : await verdictOf(run, means, test, bailed);
    if (verdict.test.status === 'failed') bail();
    return announce(run, verdict);
  });
}

/** Starts the tests' verdicts. Under `bail` no test is handed out ahead, so none starts after a failure. */
function judgeAll(run: Run, means: Means, tests: FoundTest[], hasFailed: boolean): Promise<Result>[] {
  const { bail, workers, queue } = run.project.options;
  if (bail && queue !== undefined) return judgeUntilFailure(run, means, tests, hasFailed);
  if (!bail) return tests.map(async (test) => announce(run, await verdictOf(run, means, test)));
  const waiting: (() => void)[] = [];
  return tests.map(async (test, index) => {
    if (index >= workers) await new Promise<void>((start) => waiting.push(start));
    try {
      const verdict = hasFailed ? skippedVerdict(run.project, test, 'bail') : await verdictOf(run, means, test);
      hasFailed ||= verdict.test.status === 'failed';
      return announce(run, verdict);
    } finally {
      queueMicrotask(() => waiting.shift()?.());
    }
  });
}

/** Under `bail` the facts wait for the tests. */
async function judgeFacts(
  run: Run,
  { executor }: Means,
  selection: Selection,
  before: Promise<Result[]>,
): Promise<Result[]> {
  const { facts, discovery } = selection;
  if (run.project.options.bail && (await before).some(({ test }) => test.status === 'failed')) {
    return facts.map((fact) => announce(run, { test: { ...factEntry(fact), status: 'skipped', reason: 'bail' } }));
  }
  const files = verifyFacts(run.project, executor, facts, discovery.files).map(async (verifying) => {
    const results = await verifying;
    run.signal?.throwIfAborted();
    return results.map((result) => ({ found: result.found, ...announce(run, { test: factReport(result) }) }));
  });
  const results = (await Promise.all(files)).flat();
  noteFactVerdicts(run.project.root, results);
  return results;
}

async function executeWith(executor: Executor, run: Run, settings: RunSettings): Promise<Findings> {
  const { project, signal } = run;
  // The workers warm up, and git reads its index, while the tests are being found.
  const opening = openBaselines({ root: project.root, logsDir: project.logsDir });
  let judging: Promise<Result | Result[]>[] = [];
  try {
    const [found, baselines] = await unlessAborted(
      Promise.all([findTests(project, run.targets, executor), opening]),
      signal,
    );
    const history = new History(project, settings.worker);
    if (project.options.inspectBrk) assertOneTest(found);
    const timings = readTimings(project);
    const selection = takeShard(project, run.choose?.(found, history) ?? found, timings);
    const coverage = project.options.coverage ? new Coverage(project) : undefined;
    const means = { executor, baselines, history, coverage };
    const problems = begin(run, selection);
    const tests = judgeAll(run, means, startingOrder(project, selection.tests, timings), problems.length > 0);
    const ofTests = Promise.all(tests).then((results) => {
      const byId = new Map(results.map((result) => [result.test.id, result]));
      return [...problems, ...selection.tests.map(({ id }) => byId.get(id) as Result)];
    });
    const ofFacts = judgeFacts(run, means, selection, ofTests);
    judging = [...tests, ofFacts];
    const results = (await unlessAborted(Promise.all([ofTests, ofFacts]), signal)).flat();
    history.save(found.discovery.tests.map(({ id }) => id));
    keepDurations(project.root, found.discovery.tests, results);
    const findings = await settle(project, baselines, selection, results);
    const { table, notices = [] } = (await coverage?.write()) ?? {};
    return { ...findings, coverage: table, notices: [...findings.notices, ...notices] };
  } finally {
    const isDone = run.executor && !signal?.aborted;
    const [opened] = await Promise.allSettled([opening, isDone || executor.close(), ...judging]);
    if (opened.status === 'fulfilled') await opened.value.close();
  }
}

/** Finds the tests, runs them and judges their logs. An abort closes the executor, whoever owns it. */
export async function executeTests(run: Run, settings: RunSettings): Promise<Findings> {
  run.signal?.throwIfAborted();
  if (run.executor) return executeWith(run.executor, run, settings);
  if (run.project.options.queue !== undefined) {
    // The workers run globalSetup, each on its own machine.
    const starting = loadBundle<QueueBundle>('queue').startQueueExecutor(run.project, settings);
    return executeWith(await unlessAborted(starting, run.signal), run, settings);
  }
  return withGlobalSetup(run.project, () => executeWith(startExecutor(settings), run, settings));
}
