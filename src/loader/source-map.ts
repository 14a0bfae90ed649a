// Few source maps are ever read, so linking only notes what it moved, and the map is mended when it is asked for.
import { createRequire } from 'node:module';
import type * as TraceMapping from '@jridgewell/trace-mapping';

const require = createRequire(import.meta.filename);

/** A change within one line. Line and column count from 0, in the code as it was before any change. */
export type Move = [line: number, column: number, removed: number, added: number];

export interface MapParts {
  /** The map of the code before it was linked. */
  json: string;
  /** In order of position. */
  moves: Move[];
}

/** Moves each position of the map along with its text. Those within a replaced range are dropped. */
export function sourceMapOf({ json, moves }: MapParts): string {
  if (moves.length === 0) return json;
  const { TraceMap, decodedMap, encodedMap } = require('#lib/@jridgewell/trace-mapping') as typeof TraceMapping;
  const decoded = decodedMap(new TraceMap(json));
  let next = 0;
  const mappings = decoded.mappings.map((segments, line) => {
    while ((moves[next]?.[0] ?? line) < line) next++;
    let shift = 0;
    return segments.filter((segment) => {
      const [column] = segment;
      let move;
      for (; (move = moves[next]) && move[0] === line && move[1] + move[2] <= column; next++)
        shift += move[3] - move[2];
      segment[0] += shift;
      return move?.[0] !== line || move[1] >= column;
    });
  });
  return JSON.stringify(encodedMap(new TraceMap({ ...decoded, mappings })));
}
