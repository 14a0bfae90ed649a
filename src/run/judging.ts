import { logPathOf } from '../baselines/log-path.js';
import type { Baselines } from '../baselines/store.js';
import type { FoundTest } from '../discovery/found-test.js';
import type { Executor } from '../model/outcome.js';
import type { Coverage } from '../features/coverage/coverage.js';
import { noteFactVerdicts } from '../features/facts/fact-verdicts.js';
import type { Selection } from './find-tests.js';
import type { History } from '../features/changed/history.js';
import { announce, type Run } from './progress.js';
import { carriedOf } from '../features/shards/shard.js';
import { judge, skippedVerdict, type Result, type Verdict } from './verdicts.js';
import { factEntry, factReport, verifyFacts } from '../features/facts/verify-facts.js';

interface Means {
  executor: Executor;
  baselines: Baselines;
  history: History;
  coverage?: Coverage;
}

function liveOutputOf({ project, emit }: Run, { id }: FoundTest): ((text: string) => void) | undefined {
  // Editors look for the inspector's address on stderr, whatever the reporter is.
  if (project.options.inspectBrk) return (text) => void process.stderr.write(text);
  return project.options.tee ? (text) => emit({ type: 'console', id, text }) : undefined;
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

/** Starts the tests' verdicts. Under a local `bail` no test is handed out ahead, so none starts after a failure. */
export function judgeTests(run: Run, means: Means, tests: FoundTest[], hasFailed: boolean): Promise<Result>[] {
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
export async function judgeFacts(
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
