import { readLogFormat } from '../baselines/format-record.js';
import { openBaselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import { startExecutor } from '../execution/local-executor.js';
import type { Executor } from '../model/outcome.js';
import type { RunSettings } from '../execution/run-settings.js';
import { loadBundle } from '../runtime/own-bundle.js';
import type { LogFormat } from '../log/log-format.js';
import { UserError } from '../model/user-error.js';
import { Coverage } from '../features/coverage/coverage.js';
import { keepDurations, readTimings, startingOrder } from '../features/timings/durations.js';
import { findTests, type Selection } from './find-tests.js';
import { withGlobalSetup } from '../config/global-setup.js';
import { History } from '../features/changed/history.js';
import { judgeFacts, judgeTests } from './judging.js';
import { inRightFormat, OtherFormat } from './other-format.js';
import { begin, type Findings, type Run } from './progress.js';
import { runSettingsOf } from './run-settings.js';
import { settle } from './settle.js';
import { takeShard } from '../features/shards/shard.js';
import type { Result } from './verdicts.js';

/** The program `queue`. */
interface QueueBundle {
  startQueueExecutor(project: Project, format: LogFormat): Promise<Executor>;
}

export function unlessAborted<Value>(work: Promise<Value>, signal?: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal?.reason as Error);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
  });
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

async function executeWith(executor: Executor, run: Run, settings: RunSettings): Promise<Findings> {
  const { project, signal } = run;
  // The workers warm up, and git reads its index, while the tests are being found.
  const opening = openBaselines({ root: project.root, logsDir: project.logsDir });
  let judging: Promise<Result | Result[]>[] = [];
  let closing: Promise<unknown> | undefined;
  const close = () => (closing ??= Promise.allSettled([executor.close()]));
  try {
    const [found, baselines] = await unlessAborted(
      Promise.all([findTests(project, run.targets, executor), opening]),
      signal,
    );
    if (baselines.format.version !== settings.worker.format.version) throw new OtherFormat(baselines.format);
    const history = new History(project, settings.worker);
    if (project.options.inspectBrk) assertOneTest(found);
    const timings = readTimings(project);
    const selection = takeShard(project, run.choose?.(found, history) ?? found, timings);
    const coverage = project.options.coverage ? new Coverage(project) : undefined;
    const means = { executor, baselines, history, coverage };
    const problems = begin(run, selection);
    const tests = judgeTests(run, means, startingOrder(project, selection.tests, timings), problems.length > 0);
    const ofTests = Promise.all(tests).then((results) => {
      const byId = new Map(results.map((result) => [result.test.id, result]));
      return [...problems, ...selection.tests.map(({ id }) => byId.get(id) as Result)];
    });
    const ofFacts = judgeFacts(run, means, selection, ofTests);
    judging = [...tests, ofFacts];
    const results = (await unlessAborted(Promise.all([ofTests, ofFacts]), signal)).flat();
    // The workers take a moment to end, and nothing below needs them.
    if (!run.executor) void close();
    history.save(found.discovery.tests.map(({ id }) => id));
    keepDurations(project.root, found.discovery.tests, results);
    const findings = await settle(project, baselines, selection, results);
    const { table, notices = [] } = (await coverage?.write()) ?? {};
    return { ...findings, coverage: table, notices: [...findings.notices, ...notices] };
  } finally {
    const isDone = run.executor && !signal?.aborted;
    const [opened] = await Promise.allSettled([opening, isDone || close(), ...judging]);
    if (opened.status === 'fulfilled') await opened.value.close();
  }
}

/** Finds the tests, runs them and judges their logs. An abort closes the executor, whoever owns it. */
export async function executeTests(run: Run, settings: RunSettings): Promise<Findings> {
  run.signal?.throwIfAborted();
  if (run.executor) return executeWith(run.executor, run, settings);
  const settingsIn = async (format: LogFormat) =>
    format === settings.worker.format ? settings : runSettingsOf(run.project, format);
  if (run.project.options.queue !== undefined) {
    // The workers run globalSetup, each on its own machine.
    const sure = await settingsIn(await readLogFormat(run.project));
    const starting = loadBundle<QueueBundle>('queue').startQueueExecutor(run.project, sure.worker.format);
    return executeWith(await unlessAborted(starting, run.signal), run, sure);
  }
  return withGlobalSetup(run.project, () =>
    inRightFormat(settings.worker.format, async (format) => {
      const own = await settingsIn(format);
      return executeWith(startExecutor(own), run, own);
    }),
  );
}
