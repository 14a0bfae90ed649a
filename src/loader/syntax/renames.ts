// The compiler renames variables to keep them apart, and a function takes the name of its variable.
import { decodedMappings, TraceMap } from '@jridgewell/trace-mapping';
import { lineStartsOf } from './edits.js';

function hasWord(text: string, word: string): boolean {
  for (let at = -1; (at = text.indexOf(word, at + 1)) >= 0;)
    if (!/[\w$]/.test(text.charAt(at - 1) + text.charAt(at + word.length))) return true;
  return false;
}

/** The words of the code for which its source map gives another name. */
function newNames(code: string, map: string): Set<string> {
  const found = new Set<string>();
  const trace = new TraceMap(map);
  if (trace.names.length === 0) return found;
  const lineStarts = lineStartsOf(code);
  const word = /[$\p{ID_Continue}]+/uy;
  decodedMappings(trace).forEach((segments, line) => {
    for (const segment of segments) {
      if (segment.length !== 5) continue;
      word.lastIndex = (lineStarts[line] ?? 0) + segment[0];
      const name = word.exec(code)?.[0];
      if (name !== undefined && name !== trace.names[segment[4]]) found.add(name);
    }
  });
  return found;
}

/** Whether the compiler changed or made up one of these names. Those of its helpers start with `__`. */
export function hasRenamed(source: string, { code, map }: { code: string; map: string }, names: string[]): boolean {
  const changed = newNames(code, map);
  return names.some((name) => !name.startsWith('__') && (changed.has(name) || !hasWord(source, name)));
}
