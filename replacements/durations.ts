import type { Rule } from '../src/log/replacements.js';
import { notAfter, notBefore } from './boundaries.js';

const { raw } = String;

const FRACTION = raw`\.\d{1,20}`;
const WHOLE = raw`(?:\d{1,3}(?:,\d{3}){1,3}|\d{1,12})`;
const SECONDS = '(?:s|secs?|seconds?)';
const FORMS = [
  raw`(?:\d{1,3}h ?)?\d{1,3}m ?\d{1,2}(?:${FRACTION})?s`,
  `${WHOLE}(?:${FRACTION})? ?(?:[nµμm]s|(?:nano|micro|milli)seconds?)`,
  `${WHOLE}${FRACTION} ?${SECONDS}`,
  // Whole seconds are more often a setting, or a decade, than a measurement.
  raw`(?<=\b(?:in|[Tt]ook) )\d{1,3} ?${SECONDS}`,
].join('|');

export function durations(): Rule[] {
  const pattern = raw`${notAfter(raw`\w.`)}(?:${FORMS})${notBefore(raw`\w`)}`;
  return [{ name: 'durations', pattern, replacement: '<DURATION>' }];
}
