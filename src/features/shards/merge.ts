import { Baselines, withBaselines } from '../../baselines/store.js';
import { withoutPatterns, type Project } from '../../config/load-project.js';
import { NO_EXECUTOR } from '../../execution/executor.js';
import { hashOf } from '../../loader/disk-cache.js';
import { filesIn, isStorable, logIn } from '../../log/bundle.js';
import { isUnfinishedLog, looksLikeLog } from '../../log/log-file.js';
import type { Outcome, Ran } from '../../model/outcome.js';
import type { Report } from '../../model/report.js';
import { testKeyOf, type Test } from '../../model/test.js';
import { UserError } from '../../model/user-error.js';
import { discardReportsOf } from '../../reporters/old-reports.js';
import type { Feature, Hooks, Selection } from '../../run/feature.js';
import { findTests, selectTests } from '../../run/find-tests.js';
import { problemEntryOf } from '../../run/judge.js';
import { runTests } from '../../run/pipeline.js';
import { changedDataFile, committedDigestOf } from './data-files.js';
import { damaged, digestOfKeys, readShards, type Shard } from './shard-report.js';
import { keysOf, shardSourcesOf } from './shard.js';

/** What a shard says of one test, or of one place where none could be read. */
interface Claim {
  shard: Shard;
  entry: Shard['tests'][number];
  carried?: Shard['outcomes'][number];
}

function claimsOf(shards: Shard[]): Map<string, Claim> {
  return new Map(
    shards.flatMap((shard) => {
      const outcomes = new Map(shard.outcomes.map((outcome) => [testKeyOf(outcome), outcome]));
      return shard.tests.map((entry) => [testKeyOf(entry), { shard, entry, carried: outcomes.get(testKeyOf(entry)) }]);
    }),
  );
}

/** The part of this checkout's tests that the shards ran. It must be all that they selected, each once. */
function selectionOf(all: Selection, shards: Shard[], claims: Map<string, Claim>): Selection {
  const known = new Set(keysOf(all));
  for (const [key, { shard, entry }] of claims) {
    if (!known.has(key)) throw damaged(shard.name, `this checkout has no test ${entry.id}`);
  }
  const [{ filtered, digests }] = shards as [Shard];
  const isTaken = (entry: Pick<Test, 'id' | 'line'>) => !filtered || claims.has(testKeyOf(entry));
  const unused = new Set(shards.flatMap((shard) => shard.unused));
  const selection: Selection = {
    ...all,
    filtered,
    covered: (logs) => logs.filter(({ logPath }) => unused.has(logPath)),
    tests: all.tests.filter(isTaken),
    problems: all.problems.filter((problem) => isTaken(problemEntryOf(problem))),
  };
  const reported = shards.flatMap(({ tests }) => tests.map(testKeyOf));
  if ([reported, keysOf(selection)].some((keys) => digestOfKeys(keys) !== digests.selection)) {
    throw new UserError('The reports do not have one verdict for each selected test. Run all the shards again.');
  }
  return selection;
}

async function refuseOtherData(project: Project, shards: Shard[]): Promise<void> {
  const remedy = 'Run and merge at the same commit.';
  let committed = await committedDigestOf(project);
  for (const shard of shards) {
    const file = await changedDataFile(project, shard.data);
    if (file) throw new UserError(`Shard ${shard.name} read another ${file} than this checkout has. ${remedy}`);
    // A machine may have the files and no repository.
    committed ??= shard.committed;
    if (shard.committed !== undefined && shard.committed !== committed) {
      throw new UserError(`Shard ${shard.name} ran at a commit with other files. ${remedy}`);
    }
  }
}

/** A real log has its control characters spelled out. */
const fitsItsStatus = ({ log, status }: Ran) =>
  looksLikeLog(log) &&
  !/[^\P{Cc}\t\n]/u.test(logIn(log)) &&
  [...filesIn(log).keys()].every(isStorable) &&
  isUnfinishedLog(log) === (status === 'unfinished');

async function outcomeOf(
  baselines: Baselines,
  { id, logPath }: Test,
  { shard, entry, carried }: Claim,
): Promise<Outcome> {
  const unfit = () => damaged(shard.name, `it has no log that fits the verdict of ${id}`);
  if (!carried || (carried.status === 'skipped' && carried.reason !== entry.reason)) throw unfit();
  // The machine that ran it was a queue's worker, or else the shard's own.
  const outcome = { ...carried, environment: entry.environment ?? shard.environment?.differences };
  if (logPath === undefined) return outcome;
  if (entry.reason === 'unchanged' || carried.baseline !== undefined) {
    const log = await baselines.baselineText(logPath);
    if (hashOf(log) !== carried.baseline) {
      throw new UserError(
        `Shard ${shard.name} had another baseline for ${id} than this checkout has. Run and merge at the same commit.`,
      );
    }
    if (outcome.status === 'finished') outcome.log = log;
  }
  if (outcome.status !== 'skipped' && !fitsItsStatus(outcome)) throw unfit();
  return outcome;
}

/** Every report is checked before the first write. */
async function checkedOutcomes(
  baselines: Baselines,
  tests: Test[],
  claims: Map<string, Claim>,
): Promise<Map<string, Outcome>> {
  const outcomes = new Map<string, Outcome>();
  for (const test of tests) {
    const claim = claims.get(testKeyOf(test)) as Claim;
    const { name, logFormat } = claim.shard;
    if (logFormat !== baselines.format.version) {
      throw new UserError(
        `Shard ${name} made its logs in format ${logFormat}, and the baselines of this checkout are in format ` +
          `${baselines.format.version}. Run and merge at the same commit.`,
      );
    }
    if (test.variant !== undefined && !claim.entry.logFile?.endsWith(`/${test.logPath}`)) {
      throw new UserError(
        `Shard ${name} ran another variant of ${test.id} than "${test.variant}", which it has here. Merge where the variant is the same.`,
      );
    }
    outcomes.set(testKeyOf(test), await outcomeOf(baselines, test, claim));
  }
  return outcomes;
}

/** Judges what the shards ran as if this checkout had run it. Paths come from its own discovery, never from a report. */
export async function mergeReports(
  own: Project,
  features: Feature[],
  files: string[],
  signal?: AbortSignal,
): Promise<Report> {
  discardReportsOf(own, files);
  const whole = withoutPatterns(own);
  const all = selectTests(whole, await findTests(whole, features), []);
  const shards = readShards(files, shardSourcesOf(own, all.found));
  await refuseOtherData(own, shards);
  const claims = claimsOf(shards);
  const selection = selectionOf(all, shards, claims);
  const outcomes = await withBaselines(own, (baselines) => checkedOutcomes(baselines, selection.tests, claims));

  const fromReports: Hooks = {
    startExecutor: () => NO_EXECUTOR,
    narrow: () => selection,
    aroundTest: (test) => Promise.resolve(outcomes.get(testKeyOf(test)) as Outcome),
    onVerdict(verdict, test) {
      // A shard that ran in this checkout, or an earlier merge, has written the new log already.
      const wasNew = claims.get(testKeyOf(test))?.entry.status === 'new';
      if (!wasNew || verdict.entry.status !== 'passed' || !verdict.isUnstaged) return;
      verdict.entry.status = 'new';
      verdict.isFirstLog = true;
    },
  };
  const [{ strict, tolerance, ignoreLineEndings }] = shards as [Shard];
  const ci = own.overrides.ci ?? (own.options.ci || shards.some((shard) => shard.ci));
  const project = { ...whole, options: { ...whole.options, ci, strict, tolerance, ignoreLineEndings } };
  // No test runs, so the features that steer a run have no part in it.
  const judging = features.filter(({ kind, reporters }) => kind ?? reporters);
  return runTests(project, [{ hooks: () => fromReports }, ...judging], { signal });
}
