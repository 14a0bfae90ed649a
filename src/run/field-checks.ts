// For what another machine sends: a shard's report, or a worker's result.
import { isRecord } from '../config/check-value.js';
import type { Failure } from '../model/outcome.js';
import { isTolerance } from '../model/tolerance.js';
import { isDuration } from '../features/timings/durations.js';

/** Gives the path to what is wrong, such as `.tests[2].id`, if anything is. The value's own path is empty. */
export type Check = (value: unknown) => string | undefined;

export const that =
  (accepts: (value: unknown) => boolean): Check =>
  (value) =>
    accepts(value) ? undefined : '';

export const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined ? undefined : check(value);

export const oneOf = (...choices: unknown[]): Check => that((value) => choices.includes(value));

export const text = (most = Infinity): Check => that((value) => typeof value === 'string' && value.length <= most);

function firstFault(parts: [at: string, check: Check, value: unknown][]): string | undefined {
  for (const [at, check, value] of parts) {
    const fault = check(value);
    if (fault !== undefined) return at + fault;
  }
  return undefined;
}

export function listOf(check: Check, most = Infinity): Check {
  return (value) =>
    Array.isArray(value) && value.length <= most ? firstFault(value.map((item, at) => [`[${at}]`, check, item])) : '';
}

export function fields(checks: Record<string, Check>): Check {
  return (value) =>
    isRecord(value) ? firstFault(Object.entries(checks).map(([key, check]) => [`.${key}`, check, value[key]])) : '';
}

export const FAILURES: Failure[] = ['threw', 'did-not-throw', 'load', 'timeout', 'crashed', 'limit', 'unawaited'];
export const SWITCH = oneOf(true, false);
export const ISOLATION = oneOf('thread', 'process');
export const DURATION = that(isDuration);
export const TOLERANCE = optional(that(isTolerance));
