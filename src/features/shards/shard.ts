import { readFileSync } from 'node:fs';
import { logPathOf } from '../../baselines/log-path.js';
import type { Baselines } from '../../baselines/store.js';
import type { Project } from '../../config/load-project.js';
import type { Discovery, FoundTest } from '../../discovery/found-test.js';
import { hashOf } from '../../loader/disk-cache.js';
import type { CarriedOutcome, ShardReport, TestReport } from '../../model/report.js';
import { decodeText } from '../../log/decode.js';
import type { Selection } from '../../run/find-tests.js';
import { logSettingsOf } from '../../run/run-settings.js';
import { splitIntoShards, type Durations } from './shard-split.js';
import { sourceDigestOf } from '../../run/source-digest.js';
import { problemVerdict, type Verdict } from '../../run/verdicts.js';

/** Tells a report's entries apart, but for two problems on one line. */
export const keyOf = ({ id, line }: Pick<TestReport, 'id' | 'line'>): string => `${id.normalize()}\0${line}`;

export const digestOfKeys = (keys: string[]): string => hashOf(keys.toSorted().join('\0'));

export function keysOf({ problems, tests, facts }: Selection): string[] {
  return [...problems.map((problem) => problemVerdict(problem).test), ...tests, ...facts].map(keyOf);
}

/** A JSON config counts as a source here, because `merge` is not given the shards' flags and so cannot compare options. */
export function shardSourcesOf(project: Project, discovery: Discovery): string {
  const config = project.configFile?.endsWith('.json') ? decodeText(readFileSync(project.configFile)) : '';
  return hashOf(sourceDigestOf(project, discovery), config);
}

/** This machine's part of the selection, and what its report must say for `merge`. Without `shard`, all of it. */
export function takeShard(project: Project, whole: Selection, timings: Durations): Selection {
  const { shard, ci, strict, tolerance, ignoreLineEndings } = project.options;
  if (shard === undefined) return whole;
  const [index, count] = shard.split('/').map(Number) as [number, number];
  const work = [
    ...whole.tests.map(({ id }) => ({ id, group: id })),
    ...whole.facts.map(({ id, file }) => ({ id, group: file })),
    ...whole.problems.map(({ file, line }) => ({ id: `${file}:${line}`, group: file })),
  ];
  const shards = splitIntoShards(work, count, timings);
  const part = {
    ...whole,
    tests: whole.tests.filter(({ id }) => shards.get(id) === index),
    facts: whole.facts.filter(({ file }) => shards.get(file) === index),
    problems: whole.problems.filter(({ file }) => shards.get(file) === index),
  };
  const digests: ShardReport['digests'] = {
    sources: shardSourcesOf(project, whole.discovery),
    options: hashOf(logSettingsOf(project)),
    selection: digestOfKeys(keysOf(whole)),
    timings: digestOfKeys(Array.from(timings, ([id, ms]) => `${id}\0${ms}`)),
    part: digestOfKeys(keysOf(part)),
  };
  return {
    ...part,
    shard: { index, count, digests, filtered: whole.filtered, ci, strict, tolerance, ignoreLineEndings },
  };
}

/** What `merge` needs to judge a test again. A log that matches git's index travels as that baseline's digest. */
export async function carriedOf(baselines: Baselines, found: FoundTest, verdict: Verdict): Promise<CarriedOutcome> {
  const { test, outcome, unstaged } = verdict;
  const isAsBaseline = test.reason === 'unchanged' || (test.status === 'passed' && !unstaged);
  const ran = outcome?.status === 'skipped' ? undefined : outcome;
  return {
    baseline: isAsBaseline ? hashOf(await baselines.baselineText(logPathOf(found))) : undefined,
    log: isAsBaseline ? undefined : ran?.log,
    console: test.status === 'failed' ? outcome?.console : undefined,
    rulesUsed: ran?.status === 'finished' && ran.rulesUsed.length > 0 ? ran.rulesUsed : undefined,
    warnings: outcome?.warnings.length ? outcome.warnings : undefined,
    why: outcome?.status === 'skipped' ? outcome.why : undefined,
    tolerance: outcome?.tolerance,
    notes: outcome?.notes,
  };
}
