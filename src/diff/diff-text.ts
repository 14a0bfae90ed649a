import { groupedCountOf } from '../model/text.js';
import type { Hunk } from '../model/verdict.js';
import { appearanceOf, spellChange, spellUnsafe } from './diff-spelling.js';
import { changedWords, type Segment } from './diff.js';

/** A changed word gets its line's style around its own. */
interface DiffStyle {
  added(text: string): string;
  removed(text: string): string;
  addedWord(text: string): string;
  removedWord(text: string): string;
  /** Hunk headers, and the counts of what is left out. */
  hunk(text: string): string;
}

type Side = 'removed' | 'added';
/** A header, one line of context, or the lines of one change. */
type Block = { header: string; isOfFile?: boolean } | { context: string } | Record<Side, string[]>;

const asIs = (text: string): string => text;
const PLAIN: DiffStyle = { added: asIs, removed: asIs, addedWord: asIs, removedWord: asIs, hunk: asIs };
const DEFAULT_MAX_LINES = 200;
const MAX_WIDTH = 300;
/** How much of a long line is shown ahead of its first change. */
const LEAD_WIDTH = 60;

/** The part of a line that starts at `from`, between the counts of what is cut. No surrogate pair is split. */
function cut(line: string, from: number): { lead: string; text: string; trail: string } {
  const whole = (index: number): number => ((line.codePointAt(index - 1) ?? 0) > 0xffff ? index - 1 : index);
  const start = whole(from);
  const end = whole(Math.min(line.length, from + MAX_WIDTH));
  return {
    lead: start > 0 ? `[${groupedCountOf(start, 'character')}]… ` : '',
    text: line.slice(start, end),
    trail: end < line.length ? ` …[${groupedCountOf(line.length - end, 'character')}]` : '',
  };
}

function firstShown(line: string, partner: string): number {
  if (Math.max(line.length, partner.length) <= MAX_WIDTH) return 0;
  let shared = 0;
  while (shared < line.length && line[shared] === partner[shared]) shared++;
  return shared < 2 * LEAD_WIDTH ? 0 : shared - LEAD_WIDTH;
}

/** The line's own segments, then those of its partner. */
function compare(side: Side, text: string, partner: string): [Segment[], Segment[]] {
  const { before, after } = side === 'removed' ? changedWords(text, partner) : changedWords(partner, text);
  return side === 'removed' ? [before, after] : [after, before];
}

function changedLine(side: Side, line: string, partner: string | undefined, style: DiffStyle): string {
  const sign = side === 'removed' ? '- ' : '+ ';
  const from = partner === undefined ? 0 : firstShown(line, partner);
  const { lead, text, trail } = cut(line, from);
  if (partner === undefined) return style[side](sign + spellChange(text, [], trail === '') + trail);

  const [own, other] = compare(side, text, cut(partner, from).text);
  const replaced = other.filter(({ changed }) => changed).map((segment) => segment.text);
  const pieces: string[] = [];
  let unmarked = sign + lead;
  for (const [index, segment] of own.entries()) {
    if (segment.changed) {
      const endsLine = index === own.length - 1 && trail === '';
      pieces.push(unmarked, style[`${side}Word`](spellChange(segment.text, replaced, endsLine)));
      unmarked = '';
    } else unmarked += spellUnsafe(segment.text);
  }
  // Each piece is styled alone, so that the end of a word's colour does not end its line's.
  return [...pieces, unmarked + trail].map((piece) => piece && style[side](piece)).join('');
}

/** Each line is compared with the one on the other side that looks the same, or else the one at its position. */
function changedLines(side: Side, change: Record<Side, string[]>, count: number, style: DiffStyle): string[] {
  const others = change[side === 'removed' ? 'added' : 'removed'];
  const keyOf = (line: string): string => (line.length > MAX_WIDTH ? line : appearanceOf(line).trimEnd());
  const twins = new Map(others.slice(0, 2 * count).map((line) => [keyOf(line), line]));
  const lines = change[side].slice(0, count).map((line, index) => {
    const twin = twins.get(keyOf(line));
    return changedLine(side, line, twin !== undefined && twin !== line ? twin : others[index], style);
  });
  const rest = change[side].length - lines.length;
  return rest > 0 ? [...lines, style.hunk(`… ${groupedCountOf(rest, `more ${side} line`)}`)] : lines;
}

function blocksOf({ oldStart, oldLines, newStart, newLines, lines, file }: Hunk, at: number, all: Hunk[]): Block[] {
  // In a unified diff, an empty range is named by the line before it.
  const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
  const blocks: Block[] = [];
  if (file && file.name !== all[at - 1]?.file?.name)
    blocks.push({ header: spellUnsafe(`File ${file.name} ${file.summary}`), isOfFile: true });
  if (!file || lines.length > 0)
    blocks.push({ header: `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@` });
  let change: Record<Side, string[]> | undefined;
  for (const { kind, text } of lines) {
    if (kind === 'context') {
      blocks.push({ context: text });
      change = undefined;
    } else {
      if (!change) blocks.push((change = { removed: [], added: [] }));
      change[kind].push(text);
    }
  }
  return blocks;
}

function leftOut(blocks: Block[]): string | undefined {
  const counts = (['removed', 'added'] as const).flatMap((side) => {
    const count = blocks.reduce((sum, block) => sum + ('added' in block ? block[side].length : 0), 0);
    return count > 0 ? groupedCountOf(count, `more ${side} line`) : [];
  });
  const files = blocks.filter((block) => 'header' in block && block.isOfFile).length;
  if (files > 0) counts.push(groupedCountOf(files, 'more file'));
  return counts.length > 0 ? `… ${counts.join(' and ')}` : undefined;
}

/**
 * A diff for people to read, without a final line end. Past `maxLines` it is shortened, and the lines that count what
 * is left out come on top of that number.
 */
export function formatDiff(hunks: Hunk[], options: { maxLines?: number; style?: DiffStyle } = {}): string {
  const { maxLines = DEFAULT_MAX_LINES, style = PLAIN } = options;
  const fits = hunks.reduce((sum, hunk) => sum + 1 + hunk.lines.length, 0) <= maxLines;
  const blocks = hunks.flatMap(blocksOf);
  const output: string[][] = [];
  let room = maxLines;
  let showsChange = false;

  for (const block of blocks) {
    if (!fits && showsChange && room < 2) break;
    if ('header' in block) {
      output.push([block.isOfFile ? block.header : style.hunk(block.header)]);
      showsChange ||= block.isOfFile === true;
      room--;
    } else if ('context' in block) {
      const { text, trail } = cut(block.context, 0);
      output.push([`  ${spellUnsafe(text)}${trail}`]);
      room--;
    } else {
      // Half the room for each side, so that a long removal never crowds out what was added.
      const count = fits ? Infinity : Math.max(1, Math.floor(room / 2));
      output.push([...changedLines('removed', block, count, style), ...changedLines('added', block, count, style)]);
      room -= Math.min(count, block.removed.length) + Math.min(count, block.added.length);
      showsChange = true;
    }
  }
  const rest = leftOut(blocks.slice(output.length));
  return [...output.flat(), ...(rest ? [style.hunk(rest)] : [])].join('\n');
}
