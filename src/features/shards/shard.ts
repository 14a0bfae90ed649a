import { readFileSync } from 'node:fs';
import type { Project } from '../../config/load-project.js';
import { forAnotherMachine } from '../../execution/outcome-schema.js';
import { hashOf } from '../../loader/disk-cache.js';
import { decodeText } from '../../log/decode.js';
import { testKeyOf, type Found, type Test } from '../../model/test.js';
import type { Hooks, RunContext, Selection } from '../../run/feature.js';
import { problemEntryOf } from '../../run/judge.js';
import { logSettingsOf } from '../../run/run-settings.js';
import { sourceDigestOf } from '../../run/source-digest.js';
import { coveredLogs } from '../../run/unused-logs.js';
import { readTimings, type Durations } from '../timings/index.js';
import { committedDigestOf, dataReadBy } from './data-files.js';
import { digestOfKeys, type ShardReport } from './shard-report.js';
import { splitIntoShards } from './shard-split.js';

export function keysOf({ problems, tests }: Selection): string[] {
  return [...problems.map(problemEntryOf), ...tests].map(testKeyOf);
}

/** A JSON config counts as a source here, because `merge` is not given the shards' flags and so cannot compare options. */
export function shardSourcesOf(project: Project, discovery: Found): string {
  const config = project.configFile?.endsWith('.json') ? decodeText(readFileSync(project.configFile)) : '';
  return hashOf(sourceDigestOf(project, discovery), config);
}

/** This machine's part of the selection. */
function partOf(whole: Selection, { index, count }: { index: number; count: number }, timings: Durations): Selection {
  // A test that keeps its baseline in its own file goes with the rest of that file.
  const groupOf = ({ id, file, logPath }: Test) => (logPath === undefined ? file : id);
  const work = [
    ...whole.tests.map((test) => ({ id: test.id, group: groupOf(test) })),
    ...whole.problems.map(({ file, line }) => ({ id: `${file}:${line}`, group: file })),
  ];
  const shards = splitIntoShards(work, count, timings);
  return {
    ...whole,
    tests: whole.tests.filter((test) => shards.get(groupOf(test)) === index),
    problems: whole.problems.filter(({ file }) => shards.get(file) === index),
    isPartial: true,
  };
}

/** Runs one part, and puts in the report what `merge` needs to judge its tests again. */
export function shardHooks(run: RunContext, shard: string): Hooks {
  const { project } = run;
  const { ci, strict, tolerance, ignoreLineEndings, dryRun } = project.options;
  const [index, count] = shard.split('/').map(Number) as [number, number];
  const outcomes: ShardReport['outcomes'] = [];
  const inputs = new Set<string>();
  let digests: ShardReport['digests'];

  function narrow(whole: Selection): Selection {
    const timings = readTimings(project);
    const part = partOf(whole, { index, count }, timings);
    digests = {
      sources: shardSourcesOf(project, whole.found),
      options: hashOf(logSettingsOf(project)),
      selection: digestOfKeys(keysOf(whole)),
      timings: digestOfKeys(Array.from(timings, ([id, ms]) => `${id}\0${ms}`)),
      part: digestOfKeys(keysOf(part)),
    };
    return part;
  }
  if (dryRun) return { narrow };

  return {
    narrow,
    async onVerdict({ entry, isUnstaged }, { id, line, logPath }, outcome) {
      for (const key of outcome.inputs ?? []) inputs.add(key);
      // A log that matches git's index travels as that baseline's digest.
      const isAsBaseline = logPath && (entry.reason === 'unchanged' || (entry.status === 'passed' && !isUnstaged));
      const asBaseline = isAsBaseline && {
        log: '',
        baseline: hashOf(await (await run.baselines()).baselineText(logPath)),
      };
      const console = entry.status === 'failed' ? outcome.console : '';
      outcomes.push({
        id,
        line,
        ...forAnotherMachine(outcome),
        console,
        packageMs: undefined,
        traces: undefined,
        ...asBaseline,
      });
    },
    async onEnd({ selection, notices, more }) {
      const { filtered, found } = selection;
      const baselines = await run.baselines();
      notices.push(...baselines.notices);
      const logFormat = baselines.format.version;
      const report: ShardReport = {
        index,
        count,
        digests,
        committed: await committedDigestOf(project),
        data: dataReadBy(inputs, project, found),
        filtered,
        unused: filtered ? coveredLogs(selection, baselines.unused(found)).map(({ logPath }) => logPath) : [],
        ci,
        strict,
        tolerance,
        ignoreLineEndings,
        logFormat,
        outcomes,
      };
      more.shard = report;
    },
  };
}
