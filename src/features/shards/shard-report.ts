// Reports come from other machines, so every field that `merge` uses is checked here.
import path from 'node:path';
import type { Report, ShardReport, TestReport } from '../../model/report.js';
import { looksLikeLog } from '../../log/log-file.js';
import { UserError } from '../../model/user-error.js';
import {
  DURATION,
  FAILURES,
  fields,
  ISOLATION,
  listOf,
  oneOf,
  optional,
  SWITCH,
  text,
  that,
  TOLERANCE,
} from '../../run/field-checks.js';
import { readReportFile } from '../../reporters/report-file.js';
import { digestOfKeys, keyOf } from './shard.js';

export interface Shard extends Pick<Report, 'tests' | 'environment'>, ShardReport {
  /** Such as `2/4 (b.json)`. */
  name: string;
}

const REASONS: Record<TestReport['status'], unknown[]> = {
  passed: [undefined],
  new: [undefined],
  failed: [...FAILURES, 'differs', 'missing', 'conflict', 'warning'],
  skipped: ['skip', 'unchanged', 'bail', 'unreplayable'],
};

const TEXT = text();
const TEXTS = optional(listOf(TEXT));
const NUMBER = that((value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) <= 9999);
// A real log has its control characters spelled out.
const LOG = that((value) => typeof value === 'string' && looksLikeLog(value) && !/[^\P{Cc}\t\n]/u.test(value));

const ENTRY = fields({
  id: TEXT,
  line: that(Number.isInteger),
  durationMs: DURATION,
  isolation: optional(ISOLATION),
  status: oneOf(...Object.keys(REASONS)),
  error: optional(TEXT),
  environment: TEXTS,
});

const REPORT = fields({
  shard: fields({
    index: NUMBER,
    count: NUMBER,
    digests: fields({ sources: TEXT, options: TEXT, selection: TEXT, timings: TEXT, part: TEXT }),
    logFormat: optional(NUMBER),
    filtered: SWITCH,
    ci: SWITCH,
    strict: optional(SWITCH),
    tolerance: TOLERANCE,
    ignoreLineEndings: SWITCH,
    outcomes: listOf(
      fields({
        id: TEXT,
        baseline: optional(TEXT),
        log: optional(LOG),
        console: optional(TEXT),
        rulesUsed: TEXTS,
        warnings: TEXTS,
        why: optional(TEXT),
        tolerance: TOLERANCE,
        notes: optional(fields({ text: TEXT, keepsEarlier: optional(SWITCH) })),
      }),
    ),
  }),
  environment: optional(fields({ differences: listOf(TEXT) })),
  tests: listOf((entry) => ENTRY(entry) ?? fields({ reason: oneOf(...REASONS[(entry as TestReport).status]) })(entry)),
});

export function damaged(name: string, fault: string): UserError {
  return new UserError(`The report of shard ${name} is damaged: ${fault}. Run that shard again.`);
}

function readShard(file: string): Shard {
  const report = readReportFile(path.resolve(file), `the report ${file}`);
  if (report.shard === undefined) {
    throw new UserError(`${file} is not the report of a shard. Make each with --shard i/n --reporter json=FILE.`);
  }
  const fault = REPORT(report);
  if (fault !== undefined) throw damaged(`in ${file}`, `${fault.slice(1)} is missing or not valid`);
  const { shard, tests, environment } = report as unknown as Report & { shard: ShardReport };
  const name = `${shard.index}/${shard.count} (${file})`;
  if (shard.index > shard.count) throw damaged(name, 'there is no such shard');
  if (digestOfKeys(tests.map(keyOf)) !== shard.digests.part) {
    throw damaged(name, 'it does not have one verdict for each of its tests');
  }
  if (tests.some(({ reason }) => reason === 'bail') && !tests.some(({ status }) => status === 'failed')) {
    throw damaged(name, 'it left tests out after a failure, but has none');
  }
  return { ...shard, tests, environment, name };
}

const ALIKE: [difference: string, of: (shard: Shard) => unknown][] = [
  ['another number of shards', ({ count }) => count],
  ['other options', (shard) => [shard.digests.options, shard.tolerance, shard.ignoreLineEndings]],
  ['another selection of tests', ({ digests, filtered }) => [digests.selection, filtered]],
  ['other timings', ({ digests }) => digests.timings],
];

function faultsOf(shards: Shard[], sources: string): string[] {
  const foreign = shards.filter(({ digests }) => digests.sources !== sources);
  const faults = foreign.map(
    ({ name }) => `Shard ${name} ran on other sources than this checkout has. Run and merge at the same commit.`,
  );
  const [first, ...others] = shards.filter((shard) => !foreign.includes(shard));
  if (!first) return faults;
  for (const shard of others) {
    const [difference] = ALIKE.find(([, of]) => JSON.stringify(of(shard)) !== JSON.stringify(of(first))) ?? [];
    if (difference) faults.push(`Shard ${shard.name} ran with ${difference} than shard ${first.name}. Run them alike.`);
  }
  if (shards.some(({ count }) => count !== first.count)) return faults;
  for (let index = 1; index <= first.count; index++) {
    const names = shards.filter((shard) => shard.index === index).map(({ name }) => name);
    if (names.length === 0) faults.push(`Shard ${index}/${first.count} is missing. Give merge its report too.`);
    if (names.length > 1) faults.push(`Shard ${names.join(' is repeated as ')}. Give merge one report of each shard.`);
  }
  return faults;
}

/** The reports of all the shards of one run on these sources, in order. Anything else is refused. */
export function readShards(files: string[], sources: string): Shard[] {
  const shards = files.map(readShard).sort((a, b) => a.index - b.index);
  const faults = faultsOf(shards, sources);
  if (faults.length > 0) throw new UserError(faults.join('\n'));
  return shards;
}
