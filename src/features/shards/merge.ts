import { logPathOf } from '../../baselines/log-path.js';
import type { Baselines } from '../../baselines/store.js';
import type { Project } from '../../config/load-project.js';
import type { FoundTest } from '../../discovery/found-test.js';
import type { Outcome } from '../../model/outcome.js';
import { hashOf } from '../../loader/disk-cache.js';
import type { CarriedOutcome, Report, TestReport } from '../../model/report.js';
import { isUnfinishedLog } from '../../log/log-file.js';
import { UserError } from '../../model/user-error.js';
import { noteFactVerdicts } from '../facts/fact-verdicts.js';
import { FAILURES } from '../../run/field-checks.js';
import type { FoundFact } from '../facts/find-facts.js';
import { findTests, type Selection } from '../../run/find-tests.js';
import { withoutPatterns } from '../../run/hints.js';
import { withBaselines } from '../../commands/pending-logs.js';
import { announce, begin, type Findings, type Run } from '../../run/progress.js';
import { reportOn } from '../../run/run.js';
import { settle } from '../../run/settle.js';
import { damaged, readShards, type Shard } from './shard-report.js';
import { digestOfKeys, keyOf, keysOf, shardSourcesOf } from './shard.js';
import { judge, problemVerdict, skippedVerdict, type Result, type Verdict } from '../../run/verdicts.js';
import { factEntry, groupFacts } from '../facts/verify-facts.js';

/** What a shard says of one test or fact. */
interface Claim {
  shard: Shard;
  entry: TestReport;
  carried: CarriedOutcome;
}

function claimsOf(shards: Shard[]): Map<string, Claim> {
  return new Map(
    shards.flatMap((shard) => {
      const outcomes = new Map(shard.outcomes.map((outcome) => [outcome.id, outcome]));
      return shard.tests.map((entry) => [keyOf(entry), { shard, entry, carried: outcomes.get(entry.id) ?? {} }]);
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
  const isTaken = (entry: Pick<TestReport, 'id' | 'line'>) => !filtered || claims.has(keyOf(entry));
  const selection = {
    ...all,
    filtered,
    tests: all.tests.filter(isTaken),
    facts: all.facts.filter(isTaken),
    problems: all.problems.filter((problem) => isTaken(problemVerdict(problem).test)),
  };
  const reported = shards.flatMap(({ tests }) => tests.map(keyOf));
  if ([reported, keysOf(selection)].some((keys) => digestOfKeys(keys) !== digests.selection)) {
    throw new UserError('The reports do not have one verdict for each selected test. Run all the shards again.');
  }
  return selection;
}

/** How the machine that ran it differs from `environment.json`: a queue's worker, or else the shard's own. */
const environmentOf = ({ shard, entry }: Claim) => entry.environment ?? shard.environment?.differences;

/** Undefined for a test that was not started. */
async function outcomeOf(baselines: Baselines, test: FoundTest, claim: Claim): Promise<Outcome | undefined> {
  const { shard, entry, carried } = claim;
  const { console = '', warnings = [], rulesUsed = [], tolerance, notes, why } = carried;
  const { isolation = 'thread', durationMs, reason, error = '' } = entry;
  const common = { isolation, durationMs, console, warnings, tolerance, notes, environment: environmentOf(claim) };
  if (reason === 'bail') return undefined;
  if (reason === 'skip') return { ...common, status: 'skipped', why };

  let { log } = carried;
  if (log === undefined && carried.baseline !== undefined && (entry.status === 'passed' || reason === 'unchanged')) {
    log = await baselines.baselineText(logPathOf(test));
    if (hashOf(log) !== carried.baseline) {
      throw new UserError(
        `Shard ${shard.name} had another baseline for ${test.id} than this checkout has. Run and merge at the same commit.`,
      );
    }
  }
  const failure = FAILURES.find((each) => each === reason);
  if (log === undefined || isUnfinishedLog(log) !== (failure !== undefined)) {
    throw damaged(shard.name, `it has no log that fits the verdict of ${test.id}`);
  }
  if (reason === 'unchanged') return undefined;
  if (failure) return { ...common, status: 'unfinished', log, reason: failure, error };
  return { ...common, status: 'finished', log, rulesUsed };
}

async function verdictOf(
  project: Project,
  baselines: Baselines,
  { test, entry, outcome }: { test: FoundTest; entry: TestReport; outcome?: Outcome },
): Promise<Verdict> {
  if (!outcome) return skippedVerdict(project, test, entry.reason === 'bail' ? 'bail' : 'unchanged');
  if (outcome.notes) baselines.writeNotes(logPathOf(test), outcome.notes);
  const verdict = await judge(project, baselines, test, outcome);
  // A shard that ran in this checkout, or an earlier merge, has written the new log already.
  const isStillNew = entry.status === 'new' && verdict.test.status === 'passed' && verdict.unstaged;
  return isStillNew ? { ...verdict, test: { ...verdict.test, status: 'new' }, isFirstLog: true } : verdict;
}

function factReportOf(found: FoundFact, claim: Claim): TestReport {
  const { durationMs, isolation, status, reason, error } = claim.entry;
  const environment = status === 'failed' ? environmentOf(claim) : undefined;
  const machine = environment?.length ? { environment } : {};
  return { ...factEntry(found), durationMs, isolation, status, reason, error, ...machine };
}

async function judgeShards(run: Run, all: Selection, shards: Shard[], baselines: Baselines): Promise<Findings> {
  for (const { name, logFormat = 1 } of shards) {
    if (logFormat === baselines.format.version) continue;
    throw new UserError(
      `Shard ${name} made its logs in format ${logFormat}, and the baselines of this checkout are in format ` +
        `${baselines.format.version}. Run and merge at the same commit.`,
    );
  }
  const claims = claimsOf(shards);
  const selection = selectionOf(all, shards, claims);
  const claimOf = (found: FoundTest | FoundFact) => claims.get(keyOf(found)) as Claim;
  // Every report is checked before the first write.
  const checked = [];
  for (const test of selection.tests) {
    checked.push({ test, entry: claimOf(test).entry, outcome: await outcomeOf(baselines, test, claimOf(test)) });
  }

  const results: Result[] = begin(run, selection);
  for (const each of checked) {
    run.signal?.throwIfAborted();
    results.push(announce(run, await verdictOf(run.project, baselines, each)));
  }
  const facts = groupFacts(selection.facts)
    .flat()
    .map((found) => ({ found, ...announce(run, { test: factReportOf(found, claimOf(found)) }) }));
  noteFactVerdicts(
    run.project.root,
    facts.filter(({ test }) => test.reason !== 'bail'),
  );
  return settle(run.project, baselines, selection, [...results, ...facts]);
}

/** Judges what the shards ran as if this checkout had run it. Paths come from its own discovery, never from a report. */
export async function mergeReports(own: Project, files: string[], signal?: AbortSignal): Promise<Report> {
  const all = await findTests(withoutPatterns(own), []);
  const shards = readShards(files, shardSourcesOf(own, all.discovery));
  const [{ strict = false, tolerance, ignoreLineEndings }] = shards as [Shard];
  const ci = own.overrides.ci ?? (own.options.ci || shards.some((shard) => shard.ci));
  const project = { ...own, options: { ...own.options, ci, strict, tolerance, ignoreLineEndings } };
  return reportOn(project, [], { signal }, (run) =>
    withBaselines(project, (baselines) => judgeShards(run, all, shards, baselines)),
  );
}
