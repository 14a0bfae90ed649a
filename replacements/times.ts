import type { Rule } from '../src/log/replacements.js';
import { notAfter, notBefore } from './boundaries.js';
import { DATE, TIME, ZONE } from './defaults.js';

const { raw } = String;

const DAY = '(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)';
const MONTH = '(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)';
const ISO = raw`${notAfter('0-9')}${DATE}[T ]${TIME}(?:${ZONE}|[+-](?:0\d|1[0-4])(?![\d:-]))?${notBefore('0-9')}`;
const HTTP = raw`${DAY}, \d\d[ -]${MONTH}[ -]\d{4} ${TIME} GMT`;
const TO_STRING = raw`${DAY} ${MONTH} \d\d \d{4} ${TIME} GMT[+-]\d{4}(?: \([^()\n]{1,80}\))?`;

/** A moment as ISO 8601, HTTP or `Date.prototype.toString` writes it. */
export const ANY_TIME = `${ISO}|${HTTP}|${TO_STRING}`;

export function times(): Rule[] {
  return [{ name: 'times', pattern: ANY_TIME, replacement: '<TIMESTAMP>' }];
}
