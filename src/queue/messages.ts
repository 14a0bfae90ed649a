// What crosses Redis: a job names a test, and a result is its outcome with the worker's environment.
import { isObject } from '../baselines/environment-packages.js';
import type { Environment } from '../baselines/environment.js';
import type { FoundTest } from '../discovery/found-test.js';
import type { Outcome } from '../execution/outcome.js';
import { isTolerance } from '../text/tolerance.js';

export type JobData = { id: string } | { file: string; facts: { line: number; uuid: string }[] };

export interface JobResult {
  outcome: Outcome;
  environment: Environment;
}

type Check = (value: unknown) => boolean;
type Shape = Record<string, Check>;

const MIB = 1024 * 1024;
/** `maxLogMib` is counted before rules and escapes, which lengthen a log. */
const GROWTH = 8;
const MOST_ITEMS = 10_000;

const text =
  (most: number): Check =>
  (value) =>
    typeof value === 'string' && value.length <= most;
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const oneOf =
  (...words: unknown[]): Check =>
  (value) =>
    words.includes(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.length <= MOST_ITEMS && value.every(check);
const recordOf =
  (check: Check): Check =>
  (value) =>
    isObject(value) && listOf(short)(Object.keys(value)) && Object.values(value).every(check);
const shaped =
  (shape: Shape): Check =>
  (value) =>
    isObject(value) && faultIn(value, shape) === undefined;
const duration: Check = (value) => typeof value === 'number' && Number.isFinite(value) && value >= 0;
const short = text(64 * 1024);

const isEnvironment = shaped({
  ...Object.fromEntries(['node', 'v8', 'icu', 'tz', 'platform', 'arch'].map((trait) => [trait, short])),
  dependencies: recordOf(short),
});

function faultIn(value: Record<string, unknown>, shape: Shape): string | undefined {
  return Object.entries(shape).find(([field, check]) => !check(value[field]))?.[0];
}

/** Undefined for a text that is no JSON. */
export function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

export function jobOf({ id, file, locator }: FoundTest): JobData {
  return locator.form === 'facts' ? { file, facts: locator.facts } : { id };
}

function replayLines(long: Check): Check {
  const reason = oneOf('differs', 'load', 'timeout', 'crashed', 'threw', 'limit');
  const shapes: Shape[] = [
    { status: oneOf('passed') },
    { status: oneOf('skipped'), why: long },
    { status: oneOf('failed'), reason, error: long },
  ];
  const forms = shapes.map((shape) => shaped({ ...shape, durationMs: duration }));
  const isReplay: Check = (value) => forms.some((isForm) => isForm(value));
  return (log) => long(log) && String(log).split('\n').filter(Boolean).map(parseJson).every(isReplay);
}

function outcomeShape(status: unknown, job: JobData, maxLogMib: number): Shape {
  const long = text((maxLogMib * GROWTH + 1) * MIB);
  const log = 'facts' in job ? replayLines(long) : long;
  const common = {
    status: oneOf('finished', 'unfinished', 'skipped'),
    isolation: oneOf('thread', 'process'),
    movedFor: optional(long),
    durationMs: duration,
    packageMs: optional(recordOf(Number.isFinite)),
    notes: optional(shaped({ text: long, keepsEarlier: oneOf(true, false) })),
    traces: optional(long),
    tolerance: optional(isTolerance),
    console: long,
    warnings: listOf(short),
  };
  if (status === 'finished') return { ...common, log, rulesUsed: listOf(short) };
  if (status === 'skipped') return { ...common, why: optional(long) };
  const reason = oneOf('threw', 'did-not-throw', 'load', 'timeout', 'crashed', 'limit');
  return { ...common, log, reason, error: long };
}

/** Keeps only the fields that it has checked, which `inputs` and `coverage` are not. Else names the bad field. */
export function readResult(value: unknown, job: JobData, maxLogMib: number): JobResult | { fault: string } {
  if (!isObject(value) || !isObject(value.outcome)) return { fault: 'outcome' };
  const { outcome, environment } = value;
  const shape = outcomeShape(outcome.status, job, maxLogMib);
  const fault = faultIn(outcome, shape) ?? (isEnvironment(environment) ? undefined : 'environment');
  if (fault) return { fault };
  const known = Object.entries(outcome).filter(([field]) => Object.hasOwn(shape, field));
  return { outcome: Object.fromEntries(known) as Outcome, environment: environment as Environment };
}
