import { createRequire } from 'node:module';
import type * as JsDiff from 'diff';
import type { DiffLine, Hunk } from '../model/verdict.js';
import { anchorsBetween, pairsAround, type Pair } from './diff-anchors.js';

export interface Segment {
  text: string;
  changed: boolean;
}

/** The items from each start up to each end were replaced. */
interface Change {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

const CONTEXT_LINES = 3;
/** The search takes up to items × edits steps. It is bounded by count, not time, to give one diff on every machine. */
const MAX_STEPS = 20_000_000;
const MAX_LINE_EDITS = 1000;
const MAX_WORD_EDITS = 100;

let jsDiff: typeof JsDiff | undefined;

/** The better of two quick alignments: the items that kept their place, or those around items that occur once. */
function roughPairs(before: string[], after: string[]): Pair[] {
  const inPlace = [...before.keys()]
    .filter((index) => before[index] === after[index])
    .map((index): Pair => [index, index]);
  const anchors = anchorsBetween(before, after);
  // One anchor alone shows no shared order, and would only part the removed lines from the added ones.
  const anchored = anchors.length > 1 ? pairsAround(anchors, before, after) : [];
  return anchored.length > inPlace.length ? anchored : inPlace;
}

/** The equal items that a shortest edit keeps or, if there are too many edits, those that a rough one does. */
function keptPairs(before: string[], after: string[], maxEdits: number): Pair[] {
  // An item that the other side lacks cannot be kept. Without those, most searches are short.
  const sharedIndexes = (items: string[], others: Set<string>): number[] =>
    [...items.keys()].filter((index) => others.has(items[index] as string));
  const oldIndexes = sharedIndexes(before, new Set(after));
  const newIndexes = sharedIndexes(after, new Set(before));
  if (oldIndexes.length === 0) return [];

  jsDiff ??= createRequire(import.meta.filename)('#lib/diff') as typeof JsDiff;
  const parts = jsDiff.diffArrays(oldIndexes, newIndexes, {
    comparator: (oldIndex, newIndex) => before[oldIndex] === after[newIndex],
    maxEditLength: Math.min(maxEdits, Math.ceil(MAX_STEPS / (oldIndexes.length + newIndexes.length))),
  });
  if (!parts) return roughPairs(before, after);

  const pairs: Pair[] = [];
  let oldAt = 0;
  let newAt = 0;
  for (const { added, removed, count } of parts) {
    if (added) newAt += count;
    else if (removed) oldAt += count;
    else for (let i = 0; i < count; i++) pairs.push([oldIndexes[oldAt++], newIndexes[newAt++]] as Pair);
  }
  return pairs;
}

function changesBetween(before: string[], after: string[], maxEdits: number): Change[] {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head] === after[head]) head++;
  let tail = 0;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const oldMiddle = before.slice(head, before.length - tail);
  const newMiddle = after.slice(head, after.length - tail);

  const changes: Change[] = [];
  const end: Pair = [oldMiddle.length, newMiddle.length];
  let oldStart = head;
  let newStart = head;
  for (const [oldIndex, newIndex] of [...keptPairs(oldMiddle, newMiddle, maxEdits), end]) {
    const oldEnd = head + oldIndex;
    const newEnd = head + newIndex;
    if (oldEnd > oldStart || newEnd > newStart) changes.push({ oldStart, oldEnd, newStart, newEnd });
    oldStart = oldEnd + 1;
    newStart = newEnd + 1;
  }
  return changes;
}

/** A final line end that only one side has shows as an empty line. */
function splitLines(text: string, other: string): string[] {
  const lines = text.split('\n');
  if (text === '' || (text.endsWith('\n') && (other === '' || other.endsWith('\n')))) lines.pop();
  return lines;
}

/** A unified diff with three lines of context. It is empty only for equal texts. */
export function diffLogs(before: string, after: string): Hunk[] {
  if (before === after) return [];
  const oldLines = splitLines(before, after);
  const newLines = splitLines(after, before);
  const changes = changesBetween(oldLines, newLines, MAX_LINE_EDITS);
  const hunks: Hunk[] = [];
  let hunk: Hunk | undefined;

  for (const [index, { oldStart, oldEnd, newStart, newEnd }] of changes.entries()) {
    if (!hunk) {
      const lead = Math.min(CONTEXT_LINES, oldStart);
      hunk = { oldStart: oldStart - lead + 1, oldLines: 0, newStart: newStart - lead + 1, newLines: 0, lines: [] };
      hunks.push(hunk);
      append(hunk, 'context', oldLines.slice(oldStart - lead, oldStart));
    }
    append(hunk, 'removed', oldLines.slice(oldStart, oldEnd));
    append(hunk, 'added', newLines.slice(newStart, newEnd));
    const gap = (changes[index + 1]?.oldStart ?? Infinity) - oldEnd;
    const joinsNext = gap <= 2 * CONTEXT_LINES;
    append(hunk, 'context', oldLines.slice(oldEnd, oldEnd + (joinsNext ? gap : CONTEXT_LINES)));
    if (!joinsNext) hunk = undefined;
  }
  return hunks;
}

function append(hunk: Hunk, kind: DiffLine['kind'], texts: string[]): void {
  for (const text of texts) hunk.lines.push({ kind, text });
  if (kind !== 'added') hunk.oldLines += texts.length;
  if (kind !== 'removed') hunk.newLines += texts.length;
}

/** Words and numbers, runs of white space, and single signs, each with its combining marks. */
export function wordsOf(text: string): string[] {
  return text.match(/\d+(?:\.\d+)+|[\p{L}\p{N}\p{M}_]+|\s+|.\p{M}*/gsu) ?? [];
}

function segmentsOf(words: string[], ranges: [start: number, end: number][]): Segment[] {
  const segments: Segment[] = [];
  let at = 0;
  const takeUpTo = (end: number, changed: boolean): void => {
    const text = words.slice(at, end).join('');
    const last = segments.at(-1);
    if (last?.changed === changed) last.text += text;
    else if (text !== '') segments.push({ text, changed });
    at = end;
  };
  for (const [start, end] of ranges) {
    takeUpTo(start, false);
    takeUpTo(end, true);
  }
  takeUpTo(words.length, false);
  return segments;
}

/** Splits a removed line and the added line that replaces it into what they share and what changed. */
export function changedWords(before: string, after: string): { before: Segment[]; after: Segment[] } {
  const oldWords = wordsOf(before);
  const newWords = wordsOf(after);
  const changes = changesBetween(oldWords, newWords, MAX_WORD_EDITS);
  return {
    before: segmentsOf(
      oldWords,
      changes.map(({ oldStart, oldEnd }) => [oldStart, oldEnd]),
    ),
    after: segmentsOf(
      newWords,
      changes.map(({ newStart, newEnd }) => [newStart, newEnd]),
    ),
  };
}
