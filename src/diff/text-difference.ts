// Turns two texts that differ into the hunks and remarks that a failure shows.
import { boundsOf } from '../model/tolerance.js';
import type { Hunk } from '../model/verdict.js';
import { isExact, numbersApart, partsOf, sameLine, type Leeway, type NumberPair } from './compare-text.js';
import { diffLogs } from './diff.js';
import { isDecimal, isRespelled } from './numbers.js';

const PAIRS_SHOWN = 5;
const MAX_DIGITS = 40;

/** For each new line that has one, the index of the old line that is the same but for its numbers. */
function partnersOf(oldLines: string[], newLines: string[], leeway: Leeway): Map<number, number> {
  const partners = new Map<number, number>();
  const shorter = Math.min(oldLines.length, newLines.length);
  const matchAt = (index: number) => sameLine(oldLines.at(index) as string, newLines.at(index) as string, leeway);
  // The ends go by value: in a list of numbers every line has one shape, which would hide where an item was added.
  let head = 0;
  while (head < shorter && matchAt(head)) head++;
  let tail = 0;
  while (head + tail < shorter && matchAt(-1 - tail)) tail++;

  const shapeOf = (line: string) => partsOf(line, leeway).filter((_, index) => index % 2 === 0);
  const shapes = (lines: string[]) =>
    lines
      .slice(head, lines.length - tail)
      .map((line) => `${shapeOf(line).join('\0')}\n`)
      .join('');
  let oldAt = 0;
  let newAt = 0;
  const pairUpTo = (end: number) => {
    while (newAt < end) partners.set(newAt++, oldAt++);
  };
  for (const { newStart, lines } of diffLogs(shapes(oldLines), shapes(newLines))) {
    pairUpTo(head + newStart - 1);
    for (const { kind } of lines) {
      if (kind === 'context') pairUpTo(newAt + 1);
      else if (kind === 'removed') oldAt++;
      else newAt++;
    }
  }
  pairUpTo(newLines.length);
  return partners;
}

function describe([a, b]: NumberPair): string {
  const shown = (number: string) => (number.length > MAX_DIGITS ? `${number.slice(0, MAX_DIGITS)}…` : number);
  const rounded = (number: number) => +number.toPrecision(3);
  const pair = `${shown(a)} became ${shown(b)}`;
  if (isRespelled(a, b)) return `${pair}, the same value written another way`;
  const distance = Math.abs(+a - +b);
  if (isDecimal(a) || isDecimal(b)) {
    return `${pair}, ${rounded(distance)} apart (relative ${rounded(distance / Math.max(Math.abs(+a), Math.abs(+b)))})`;
  }
  const exact = /e/i.test(a + b) ? `${rounded(distance)}` : `${BigInt(a) - BigInt(b)}`.replace('-', '');
  return `${pair}, ${shown(exact)} apart (integers must be equal)`;
}

/** How a failed log differs from its baseline, leaving out the lines that would pass. */
export function textDifferenceOf(baseline: string, log: string, leeway: Leeway): { hunks: Hunk[]; numbers?: string } {
  if (isExact(leeway)) return { hunks: diffLogs(baseline, log) };
  const oldLines = baseline.split('\n');
  const newLines = log.split('\n');
  const described: string[] = [];
  let count = 0;
  for (const [newAt, oldAt] of partnersOf(oldLines, newLines, leeway)) {
    const before = oldLines[oldAt] as string;
    const after = newLines[newAt] as string;
    const pairs = before === after ? undefined : numbersApart(before, after, leeway);
    if (pairs?.length === 0) newLines[newAt] = before;
    for (const pair of pairs ?? []) {
      if (count++ < PAIRS_SHOWN) described.push(`  line ${newAt + 1}: ${describe(pair)}`);
    }
  }
  const hunks = diffLogs(baseline, newLines.join('\n'));
  if (count === 0) return { hunks };

  const bounds = Object.entries(boundsOf(leeway.tolerance)).filter(([, bound]) => bound > 0);
  const title = `Outside the tolerance (${bounds.map((bound) => bound.join(' ')).join(' or ')}):`;
  const rest = count > PAIRS_SHOWN ? [`  and ${count - PAIRS_SHOWN} more`] : [];
  return { hunks, numbers: [title, ...described, ...rest].join('\n') };
}
