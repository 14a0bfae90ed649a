// What crosses Redis: a job names a test, and a result is its outcome with the worker's environment.
import type { Environment } from '../../baselines/environment.js';
import { isRecord } from '../../config/check-value.js';
import type { FoundTest } from '../../discovery/found-test.js';
import type { Outcome } from '../../model/outcome.js';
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
  type Check,
} from '../../run/field-checks.js';

export type JobData = { id: string } | { file: string; facts: { line: number; uuid: string }[] };

export interface JobResult {
  outcome: Outcome;
  environment: Environment;
}

const MIB = 1024 * 1024;
/** `maxLogMib` is counted before rules and escapes, which lengthen a log. */
const GROWTH = 8;
const MOST_ITEMS = 10_000;

const SHORT = text(64 * 1024);
const SHORTS = listOf(SHORT, MOST_ITEMS);

const recordOf = (check: Check) =>
  that((value) => isRecord(value) && (SHORTS(Object.keys(value)) ?? listOf(check)(Object.values(value))) === undefined);

const ENVIRONMENT = fields({
  ...Object.fromEntries(['node', 'v8', 'icu', 'tz', 'platform', 'arch'].map((trait) => [trait, SHORT])),
  dependencies: recordOf(SHORT),
});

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
  const forms = [
    fields({ status: oneOf('passed'), durationMs: DURATION }),
    fields({ status: oneOf('skipped'), durationMs: DURATION, why: long }),
    fields({ status: oneOf('failed'), durationMs: DURATION, reason, error: long }),
  ];
  const isReplay = (value: unknown) => forms.some((form) => form(value) === undefined);
  return that(
    (log) => long(log) === undefined && String(log).split('\n').filter(Boolean).map(parseJson).every(isReplay),
  );
}

function outcomeChecks(status: unknown, job: JobData, maxLogMib: number): Record<string, Check> {
  const long = text((maxLogMib * GROWTH + 1) * MIB);
  const log = 'facts' in job ? replayLines(long) : long;
  const common = {
    status: oneOf('finished', 'unfinished', 'skipped'),
    isolation: ISOLATION,
    movedFor: optional(long),
    durationMs: DURATION,
    packageMs: optional(recordOf(that(Number.isFinite))),
    notes: optional(fields({ text: long, keepsEarlier: SWITCH })),
    traces: optional(long),
    tolerance: TOLERANCE,
    console: long,
    warnings: SHORTS,
  };
  if (status === 'finished') return { ...common, log, rulesUsed: SHORTS };
  if (status === 'skipped') return { ...common, why: optional(long) };
  return { ...common, log, reason: oneOf(...FAILURES), error: long };
}

/** Keeps only the fields that it has checked, which `inputs` and `coverage` are not. Else names the bad field. */
export function readResult(value: unknown, job: JobData, maxLogMib: number): JobResult | { fault: string } {
  if (!isRecord(value) || !isRecord(value.outcome)) return { fault: 'outcome' };
  const { outcome, environment } = value;
  const checks = outcomeChecks(outcome.status, job, maxLogMib);
  const fault = fields(checks)(outcome) ?? fields({ environment: ENVIRONMENT })(value);
  if (fault !== undefined) return { fault: fault.slice(1) };
  const known = Object.entries(outcome).filter(([field]) => Object.hasOwn(checks, field));
  return { outcome: Object.fromEntries(known) as Outcome, environment: environment as Environment };
}
