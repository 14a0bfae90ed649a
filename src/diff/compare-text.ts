import { quoteForRegExp } from '../model/text.js';
import { isDecimal, isRespelled, splitAtNumbers } from './numbers.js';
import type { ByteFile } from '../model/attachment.js';
import { allowsAnything, isWithin, type Tolerance } from '../model/tolerance.js';

/** What a log may differ in from its baseline. */
export interface Leeway {
  tolerance?: Tolerance;
  ignoreLineEndings?: boolean;
  /** Times and ports that the rules replaced in the log, with their placeholders. The baseline may hold them as data. */
  ofThisRun?: Record<string, string>;
  byteFiles?: ByteFile[];
}

export type NumberPair = [before: string, after: string];

const BLANKS = [' ', '\t', '⟨20⟩', '⟨09⟩', '⟨0D⟩'];

export function isExact({ tolerance, ignoreLineEndings }: Leeway): boolean {
  return !ignoreLineEndings && !allowsAnything(tolerance);
}

// A loop, because a pattern that is anchored at the end takes quadratic time on a long run of blanks.
function withoutEnding(line: string): string {
  let end = line.length;
  const endsIn = (blank: string) => line.endsWith(blank, end);
  for (let blank = BLANKS.find(endsIn); blank; blank = BLANKS.find(endsIn)) end -= blank.length;
  return line.slice(0, end);
}

/** What must be equal at the even indexes, and the numbers that the tolerance judges at the odd ones. */
export function partsOf(line: string, { tolerance, ignoreLineEndings }: Leeway): string[] {
  const text = ignoreLineEndings ? withoutEnding(line) : line;
  return allowsAnything(tolerance) ? splitAtNumbers(text) : [text];
}

/** The numbers of two lines that are too far apart, or `undefined` if the lines differ in more than numbers. */
export function numbersApart(before: string, after: string, leeway: Leeway): NumberPair[] | undefined {
  const oldParts = partsOf(before, leeway);
  const newParts = partsOf(after, leeway);
  if (oldParts.length !== newParts.length) return undefined;
  const pairs: NumberPair[] = [];
  for (const [index, a] of oldParts.entries()) {
    const b = newParts[index] as string;
    if (a === b) continue;
    if (index % 2 === 0) return undefined;
    const mayDiffer = (isDecimal(a) || isDecimal(b)) && !isRespelled(a, b);
    if (!mayDiffer || !isWithin(leeway.tolerance ?? 0, +a, +b)) pairs.push([a, b]);
  }
  return pairs;
}

export function sameLine(before: string, after: string, leeway: Leeway): boolean {
  return before === after || numbersApart(before, after, leeway)?.length === 0;
}

/** The baseline as it would read if it had been made in this run. */
function asOfThisRun(baseline: string, { ofThisRun = {} }: Leeway): string {
  return Object.entries(ofThisRun).reduce(
    (text, [value, placeholder]) =>
      text.includes(value)
        ? text.replace(new RegExp(`(?<!\\d)${quoteForRegExp(value)}(?!\\d)`, 'g'), placeholder)
        : text,
    baseline,
  );
}

/** Whether a text passes against its baseline. */
export function sameText(stored: string, log: string, leeway: Leeway): boolean {
  if (stored === log) return true;
  const baseline = asOfThisRun(stored, leeway);
  if (baseline === log) return true;
  if (isExact(leeway)) return false;
  const oldLines = baseline.split('\n');
  const newLines = log.split('\n');
  return (
    oldLines.length === newLines.length &&
    oldLines.every((line, index) => sameLine(line, newLines[index] as string, leeway))
  );
}
