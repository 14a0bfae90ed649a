// Changes to a text that leave each of its lines where it was.
import { decodedMappings, encodedMappings, presortedDecodedMap, TraceMap } from '@jridgewell/trace-mapping';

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

/** Moves each position of the map along with its text. Those within a replaced range are dropped. */
function moveMap(map: string, before: string, after: string, edits: Edit[]): string {
  const trace = new TraceMap(map);
  const [oldStarts, newStarts] = [lineStartsOf(before), lineStartsOf(after)];
  let [next, shift] = [0, 0];
  const mappings = decodedMappings(trace).map((segments, line) =>
    segments.filter((segment) => {
      const offset = (oldStarts[line] ?? 0) + segment[0];
      let edit;
      for (; (edit = edits[next]) && edit.end <= offset; next++) shift += edit.text.length - (edit.end - edit.start);
      segment[0] = offset + shift - (newStarts[line] ?? 0);
      return !edit || edit.start >= offset;
    }),
  );
  const moved = { version: 3 as const, names: trace.names, sources: trace.sources };
  return JSON.stringify({ ...moved, mappings: encodedMappings(presortedDecodedMap({ ...moved, mappings })) });
}

/** The edits may not overlap, and their texts hold no line end. */
export function applyEdits(before: string, map: string | undefined, given: Edit[]): { code: string; map?: string } {
  if (given.length === 0) return { code: before, map };
  const edits = given
    .map(({ start, end, text }) => ({
      start,
      end,
      text: text + (before.slice(start, end).match(LINE_END)?.join('') ?? ''),
    }))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  let [code, from] = ['', 0];
  for (const { start, end, text } of edits) {
    code += before.slice(from, start) + text;
    from = end;
  }
  code += before.slice(from);
  return { code, map: map && moveMap(map, before, code, edits) };
}
