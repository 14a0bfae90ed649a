// The record of the machine that made the baselines: what it holds, and how two of them differ.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import * as v from 'valibot';
import { decodeText } from '../log/decode.js';
import { codeOf } from '../model/user-error.js';
import { directDependencies, NOT_INSTALLED } from './environment-packages.js';

export const ENVIRONMENT_FILE = 'environment.json';

const LABELS = {
  node: 'Node',
  v8: 'V8',
  icu: 'ICU',
  tz: 'time-zone data',
  platform: 'system',
  arch: 'architecture',
};
type Trait = keyof typeof LABELS;
const TRAITS = Object.keys(LABELS) as Trait[];

const TEXT = v.pipe(v.string(), v.maxLength(64 * 1024));

/** Stored format. It holds no user name, host name, path or time. */
export const ENVIRONMENT = v.object({
  ...v.entriesFromList(TRAITS, TEXT),
  version: v.literal(1),
  dependencies: v.record(TEXT, TEXT),
});

export type Environment = v.InferOutput<typeof ENVIRONMENT>;

type RecordedEnvironment =
  | { state: 'recorded'; environment: Environment }
  | { state: 'absent' }
  /** `problem` is written to follow the file's name. */
  | { state: 'unusable'; problem: string };

export function currentEnvironment(root: string): Environment {
  const { node, v8, icu = 'none', tz = 'none' } = process.versions;
  const { platform, arch } = process;
  return { version: 1, node, v8, icu, tz, platform, arch, dependencies: directDependencies(root) };
}

export function formatEnvironment(environment: Environment): string {
  const keys = [...Object.keys(environment), ...Object.keys(environment.dependencies)].sort();
  return `${JSON.stringify(environment, keys, 2)}\n`;
}

/** Never throws: the record explains failures, and must not become one. */
export function readEnvironment(logsDir: string): RecordedEnvironment {
  const unusable = (problem: string) => ({ state: 'unusable', problem }) as const;
  let value: unknown;
  try {
    const text = decodeText(readFileSync(path.join(logsDir, ENVIRONMENT_FILE)));
    if (/^<{7}/m.test(text)) return unusable('has a merge conflict');
    value = JSON.parse(text);
  } catch (error) {
    const code = codeOf(error);
    if (code === 'ENOENT') return { state: 'absent' };
    return unusable(code ? `cannot be read (${code})` : 'is damaged');
  }
  if (v.is(ENVIRONMENT, value)) return { state: 'recorded', environment: value };
  const isNewer = v.is(v.object({ version: v.pipe(v.number(), v.gtValue(1)) }), value);
  return unusable(isNewer ? 'was written by a newer difflogtest' : 'is damaged');
}

/** One line for each difference, such as `Node 20.20.2 → 24.1.0`. */
export function environmentDifferences(recorded: Environment, current: Environment): string[] {
  const line = (label: string, from = NOT_INSTALLED, to = NOT_INSTALLED) =>
    from === to ? [] : [`${label} ${from} → ${to}`];
  const before = new Map(Object.entries(recorded.dependencies));
  const after = new Map(Object.entries(current.dependencies));
  const names = [...new Set([...before.keys(), ...after.keys()])].sort();
  return [
    ...TRAITS.flatMap((trait) => line(LABELS[trait], recorded[trait], current[trait])),
    ...names.flatMap((name) => line(name, before.get(name), after.get(name))),
  ];
}
