// Lays a log and its hunks out as rows.
import type { Hunk } from '../../../model/verdict.js';

export type Layout = 'split' | 'unified' | 'log';

export interface Line {
  kind: 'context' | 'removed' | 'added';
  text: string;
  oldNumber?: number;
  newNumber?: number;
  /** The line that it replaces, or that replaces it. */
  partner?: string;
}

/** A fold is named by its first line. */
export type Row = { line: Line } | { left?: Line; right?: Line } | { fold: number; count: number };

/** Folding fewer lines would save no room. */
const MIN_FOLD = 4;

export function linesOf(text: string): string[] {
  return text === '' ? [] : text.replace(/\n$/, '').split('\n');
}

export function rowsOf(text: string, hunks: Hunk[], layout: Layout, unfolded: Set<number>): Row[] {
  const lines = linesOf(text);
  if (layout === 'log') return lines.map((text, index) => ({ line: { kind: 'context', text, newNumber: index + 1 } }));

  const rows: Row[] = [];
  let oldNumber = 1;
  let newNumber = 1;
  let removed: Line[] = [];
  let added: Line[] = [];

  function addEqual(text: string): void {
    const line: Line = { kind: 'context', text, oldNumber: oldNumber++, newNumber: newNumber++ };
    rows.push(layout === 'split' ? { left: line, right: line } : { line });
  }
  function addEqualUpTo(end: number): void {
    const count = end - newNumber;
    if (count < MIN_FOLD || unfolded.has(newNumber)) return lines.slice(newNumber - 1, end - 1).forEach(addEqual);
    rows.push({ fold: newNumber, count });
    oldNumber += count;
    newNumber += count;
  }
  function endChange(): void {
    for (let index = 0; index < Math.max(removed.length, added.length); index++) {
      const [left, right] = [removed[index], added[index]];
      if (left && right) [left.partner, right.partner] = [right.text, left.text];
      if (layout === 'split') rows.push({ left, right });
    }
    if (layout === 'unified') for (const line of [...removed, ...added]) rows.push({ line });
    [removed, added] = [[], []];
  }

  for (const hunk of hunks) {
    addEqualUpTo(hunk.newStart);
    oldNumber = hunk.oldStart;
    for (const { kind, text } of hunk.lines) {
      if (kind === 'removed') removed.push({ kind, text, oldNumber: oldNumber++ });
      else if (kind === 'added') added.push({ kind, text, newNumber: newNumber++ });
      else {
        endChange();
        addEqual(text);
      }
    }
    endChange();
  }
  addEqualUpTo(lines.length + 1);
  return rows;
}
