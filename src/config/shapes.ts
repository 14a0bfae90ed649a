import { MOMENT_FORMS, timeOf } from '../log/moment.js';
import { isTolerance, TOLERANCE_FORMS } from '../model/tolerance.js';

/** What an option's value must look like. Only a description, so that applications can load the table cheaply. */
export type Shape =
  | { type: 'boolean' }
  | { type: 'number'; expected: string; accepts(value: number): boolean }
  | { type: 'string'; expected: string; accepts(value: string): boolean; isSecret?: boolean }
  /** One of several types. As text, it is a number where it reads as one. */
  | { type: 'mixed'; expected: string; accepts(value: unknown): boolean }
  | { type: 'choice'; choices: readonly string[] }
  | { type: 'list'; item: Shape }
  | { type: 'object'; fields: Record<string, Shape>; required?: boolean }
  | { type: 'function' }
  | { type: 'rule'; orName?: boolean }
  | { type: 'device' }
  | { type: 'reporter' }
  | { type: 'style' };

export const BOOLEAN: Shape = { type: 'boolean' };
export const FUNCTION: Shape = { type: 'function' };
export const TOLERANCE: Shape = { type: 'mixed', expected: TOLERANCE_FORMS, accepts: isTolerance };
export const MOMENT: Shape = {
  type: 'mixed',
  expected: MOMENT_FORMS,
  accepts: (value) => value === false || !Number.isNaN(timeOf(value)),
};

export function text(expected: string, accepts = (value: string) => value !== ''): Shape {
  return { type: 'string', expected, accepts: (value) => !value.includes('\0') && accepts(value) };
}

export function integer(least: number, most: number): Shape {
  return {
    type: 'number',
    expected: `a whole number from ${least} to ${most}`,
    accepts: (value) => Number.isInteger(value) && value >= least && value <= most,
  };
}

export function positive(most: number): Shape {
  return {
    type: 'number',
    expected: `a number above 0 and at most ${most}`,
    accepts: (value) => value > 0 && value <= most,
  };
}

export function listOf(item: Shape): Shape {
  return { type: 'list', item };
}

export function objectOf(keys: readonly string[], field: Shape): Shape {
  return { type: 'object', fields: Object.fromEntries(keys.map((key) => [key, field])) };
}

export const SHARD = text('i/n with i from 1 to n, such as 2/4', (value) => {
  const [, index, count] = /^([1-9]\d{0,3})\/([1-9]\d{0,3})$/.exec(value) ?? [];
  return Number(index) <= Number(count);
});

export const REDIS_URL: Shape = {
  type: 'string',
  expected: 'a URL such as redis://host:6379 or rediss://user:password@host/0, with the password percent-encoded',
  // A raw /, ? or # in a password would make a host of its first part, and messages name the host.
  accepts: (value) => /^rediss?:\/\/[^/?#\s]+(?:\/\d*)?(?:\?[^@#\s]*)?$/.test(value) && URL.canParse(value),
  isSecret: true,
};

function intlKnows(ask: () => boolean): boolean {
  try {
    return ask();
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
}

// Newer Nodes take an offset such as +02:00 in Intl, but not in the TZ variable.
export const TIME_ZONE = text(
  'a time zone such as Europe/Paris, or "system"',
  (timeZone) =>
    timeZone === 'system' ||
    intlKnows(() => /^[a-z]/i.test(new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone)),
);

export const LOCALE = text(
  'a locale such as de-DE, or "system"',
  (locale) => locale === 'system' || intlKnows(() => Intl.DateTimeFormat.supportedLocalesOf(locale).length > 0),
);
