// Maps the positions in a stack trace back to the source.
import { createRequire } from 'node:module';
import type * as TraceMapping from '@jridgewell/trace-mapping';
import { sourceMapOf } from './source-map.js';
import type { Unit, Units } from './units.js';

const require = createRequire(import.meta.filename);
const maps = new WeakMap<Unit, TraceMapping.TraceMap>();

/** A line of a V8 trace: what precedes the file, the file, the line, the column, what follows. */
export const FRAME = /^(\s+at (?:async )?(?:.*? \((?=[/\\]|\w+:))?)(.+):(\d+):(\d+)(\)?)$/;

/** Where a position in a module's compiled code is in its source. Both count from 1. */
export function sourcePosition(unit: Unit | undefined, line: number, column: number): { line: number; column: number } {
  if (unit?.map === undefined || line < 1) return { line, column };
  const { TraceMap, originalPositionFor } = require('#lib/@jridgewell/trace-mapping') as typeof TraceMapping;
  const map = maps.get(unit) ?? new TraceMap(sourceMapOf(unit.map));
  maps.set(unit, map);
  const found = originalPositionFor(map, { line, column: column - 1 });
  return found.line === null ? { line, column } : { line: found.line, column: found.column + 1 };
}

/** The line of a trace with its position in the source. */
export function mapFrame(frame: string, units: Pick<Units, 'known'>): string {
  const [, before, file, line, column, after] = FRAME.exec(frame) ?? [];
  if (file === undefined) return frame;
  const position = sourcePosition(units.known(file), Number(line), Number(column));
  return `${before}${file}:${position.line}:${position.column}${after}`;
}
