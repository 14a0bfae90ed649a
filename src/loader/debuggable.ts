// Adds to compiled code the source map that a debugger needs.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type * as TraceMapping from '@jridgewell/trace-mapping';
import { sourceMapOf, type MapParts } from './source-map.js';

const require = createRequire(import.meta.filename);

/** The compiler's map, which names no file, with the source's URL and text. */
export function mapWithSource(map: string, file: string, source: string): TraceMapping.EncodedSourceMap {
  const { names, mappings } = JSON.parse(map) as TraceMapping.EncodedSourceMap;
  return { version: 3, names, mappings, sources: [pathToFileURL(file).href], sourcesContent: [source] };
}

/** The map of code that has `indent` characters put before its first line, and the comment that gives it to a debugger. */
export function debuggable(
  file: string,
  source: string,
  map: MapParts | undefined,
  indent: number,
): { map?: MapParts; comment?: string } {
  if (map === undefined) return {};
  const { TraceMap, decodedMap, encodedMap } = require('#lib/@jridgewell/trace-mapping') as typeof TraceMapping;
  const decoded = decodedMap(new TraceMap(mapWithSource(sourceMapOf(map), file, source)));
  for (const segment of decoded.mappings[0] ?? []) segment[0] += indent;
  const moved = JSON.stringify(encodedMap(new TraceMap(decoded)));
  const url = `data:application/json;charset=utf-8;base64,${Buffer.from(moved).toString('base64')}`;
  return { map: { json: moved, moves: [] }, comment: `\n//# sourceMappingURL=${url}` };
}
