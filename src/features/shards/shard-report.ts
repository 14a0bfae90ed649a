// Reports come from other machines, so every field that `merge` uses is checked here.
import path from 'node:path';
import * as v from 'valibot';
import { outcomeSchema } from '../../execution/outcome-schema.js';
import { hashOf } from '../../loader/disk-cache.js';
import { testKeyOf } from '../../model/test.js';
import { UserError } from '../../model/user-error.js';
import { faultyFieldOf } from '../../options/check.js';
import { integer, TOLERANCE } from '../../options/shapes.js';
import { readReportFile } from '../../reporters/report-file.js';

const NUMBER = integer(1, 9999);
const TEXTS = v.array(v.string());

/** Only `index` and `count` are for other programs. */
const SHARD = v.object({
  index: NUMBER,
  count: NUMBER,
  /** `selection` is of all the shards' tests, and `part` of this one's. */
  digests: v.object(v.entriesFromList(['sources', 'options', 'selection', 'timings', 'part'], v.string())),
  /** A digest of the committed files, and one for each data file that its tests read. */
  committed: v.optional(v.string()),
  data: v.optional(v.record(v.string(), v.string()), {}),
  filtered: v.boolean(),
  /** The logs with no test that the filter does not leave out. */
  unused: v.optional(TEXTS, []),
  ci: v.boolean(),
  strict: v.boolean(),
  tolerance: v.optional(TOLERANCE),
  ignoreLineEndings: v.boolean(),
  logFormat: NUMBER,
  outcomes: v.array(
    v.intersect([v.object({ id: v.string(), line: v.number(), baseline: v.optional(v.string()) }), outcomeSchema()]),
  ),
});

const REPORT = v.object({
  shard: SHARD,
  environment: v.optional(v.object({ differences: TEXTS })),
  tests: v.array(
    v.object({
      id: v.string(),
      line: v.pipe(v.number(), v.integer()),
      status: v.picklist(['passed', 'new', 'failed', 'skipped']),
      reason: v.optional(v.string()),
      logFile: v.optional(v.string()),
      environment: v.optional(TEXTS),
    }),
  ),
});

export type ShardReport = v.InferOutput<typeof SHARD>;

export interface Shard extends Omit<v.InferOutput<typeof REPORT>, 'shard'>, ShardReport {
  /** Such as `2/4 (b.json)`. */
  name: string;
}

export const digestOfKeys = (keys: string[]): string => hashOf(keys.toSorted().join('\0'));

export function damaged(name: string, fault: string): UserError {
  return new UserError(`The report of shard ${name} is damaged: ${fault}. Run that shard again.`);
}

function readShard(file: string): Shard {
  const report = readReportFile(path.resolve(file), `the report ${file}`);
  if (report.shard === undefined) {
    throw new UserError(`${file} is not the report of a shard. Make each with --shard i/n --reporter json=FILE.`);
  }
  const { success, issues, output } = v.safeParse(REPORT, report, { abortEarly: true });
  if (!success) throw damaged(`in ${file}`, `${faultyFieldOf(issues)} is missing or not valid`);
  const { shard, tests, environment } = output;
  const name = `${shard.index}/${shard.count} (${file})`;
  if (shard.index > shard.count) throw damaged(name, 'there is no such shard');
  if (digestOfKeys(tests.map(testKeyOf)) !== shard.digests.part) {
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
