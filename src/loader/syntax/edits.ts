// Changes to a text that leave each of its lines where it was.
import type { MapParts, Move } from '../source-map.js';

export interface Edit {
  start: number;
  end: number;
  text: string;
}

const LINE_END = /\r\n?|[\n\u2028\u2029]/g;

export const lineStartsOf = (text: string): number[] => [
  0,
  ...Array.from(text.matchAll(LINE_END), (end) => end.index + end[0].length),
];

/** The edits may not overlap, and their texts hold no line end. */
export function applyEdits(before: string, map: string | undefined, edits: Edit[]): { code: string; map?: MapParts } {
  const lineStarts = map === undefined ? [] : lineStartsOf(before);
  const moves: Move[] = [];
  let [code, from, line] = ['', 0, 0];
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const removed = before.slice(start, end);
    code += before.slice(from, start) + text + (removed.match(LINE_END)?.join('') ?? '');
    from = end;
    if (map === undefined) continue;
    while ((lineStarts[line + 1] ?? Infinity) <= start) line++;
    for (const [index, { length }] of removed.split(LINE_END).entries())
      moves.push(
        index === 0 ? [line, start - (lineStarts[line] ?? 0), length, text.length] : [line + index, 0, length, 0],
      );
  }
  return { code: code + before.slice(from), map: map === undefined ? undefined : { json: map, moves } };
}
