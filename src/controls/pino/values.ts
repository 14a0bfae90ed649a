// Chooses what to print for a value, given its `source` and what pino wrote for it. What pino wrote decides: the source
// only gives back types, where JSON has lost them.
import { isDeepStrictEqual, types } from 'node:util';
import { shapeOf } from '../../log/shape-of.js';
import { read } from '../../log/shape.js';
import { causesOf, errorLike, rawErrorOf } from './errors.js';
import { isFields, type Fields } from './internals.js';

export interface Place {
  path: string[];
  /** The sources that are being copied around this place. */
  copied?: unknown[];
  /**
   * What pino would write for a plain object at a path. Given, a source that pino did not filter is printed whole,
   * with the contents that JSON cannot hold.
   */
  tryOut?: (path: string[], value: Fields) => unknown;
}

const inside = (place: Place, key: string): Place => ({ ...place, path: [...place.path, key] });
const field = (object: unknown, key: string) =>
  isFields(object) && Object.hasOwn(object, key) ? read(object, key) : undefined;

export const isRecord = (value: unknown) => Object.prototype.toString.call(value) === '[object Object]';

/** Whether the two say the same, in different types. */
function isSame(source: unknown, written: unknown): boolean {
  if (typeof source === 'bigint') return Number(source) === written;
  if (!isFields(source)) return source === written;
  if (Buffer.isBuffer(source)) return isDeepStrictEqual(source.toJSON(), written);
  if (Object.keys(source).length > 0) return false;
  if (types.isDate(source)) return Date.prototype.toJSON.call(source) === written;
  return source instanceof URL && source.href === written;
}

/** JSON leaves these out of an object, and writes `null` for them in an array. */
function hasNoJson(value: unknown): boolean {
  if (typeof value === 'function') return Object.keys(value).length === 0;
  return value === undefined || typeof value === 'symbol' || (typeof value === 'number' && !Number.isFinite(value));
}

/** What the printer shows of an object beside its fields, under the names that a `redact` path would use. */
function contentsOf({ pairs = [], members = [], slots = [], argument }: ReturnType<typeof shapeOf>): Fields {
  return Object.fromEntries([
    ...pairs.map((pair, index) => (typeof pair[0] === 'string' ? pair : [index, pair])),
    ...members.entries(),
    ...slots,
    ...(argument ? [['message', argument.value]] : []),
  ] as [string, unknown][]);
}

/** Whether pino filtered out nothing that the printer would show of `source`. */
function isWhole(source: unknown, written: unknown, place: Place, parents: unknown[] = []): boolean {
  if (isSame(source, written) || (hasNoJson(source) && (written ?? null) === null)) return true;
  if (!isFields(source)) return false;
  if (parents.includes(source)) return written === '[Circular]' || (isFields(written) && !parents.every(isRecord));
  if (!isFields(written)) return false;
  const shape = shapeOf(source);
  const areWhole = (keys: PropertyKey[], from: object, to: unknown) =>
    keys.every(
      (key) =>
        typeof key === 'string' && isWhole(read(from, key), field(to, key), inside(place, key), [...parents, source]),
    );
  if (!areWhole(shape.indexed ? [...new Set([...Object.keys(source), ...shape.keys])] : shape.keys, source, written))
    return false;
  const contents = contentsOf(shape);
  const names = Object.keys(contents);
  if (names.length === 0 && !shape.bytes) return true;
  if ('toJSON' in source || shape.slots?.some(([name]) => name === 'prototype')) return false;
  return areWhole(names, contents, place.tryOut?.(place.path, contents));
}

/** The same for the error behind what one of pino's serializers made of it. */
function isWholeError(source: unknown, written: unknown, place: Place): boolean {
  const raw = rawErrorOf(source);
  if (!raw) return isWhole(source, written, place);
  if (!isFields(source) || !isFields(written) || source.type !== written.type) return false;
  const causes = causesOf(raw, written.message);
  const isBare = (error: Fields, index: number) =>
    namesIn(error).every((name) => name === 'message' || (name === 'cause' && causes?.[index + 1]) || name === 'name');
  if (!causes?.every(isBare)) return false;
  return namesIn(raw).every((name) => {
    if (typeof name === 'symbol') return false;
    if (name === 'message' || (name === 'cause' && causes.length > 0)) return true;
    if (name === 'name' && !Object.hasOwn(source, name)) return true;
    if (name === 'errors' && !Object.hasOwn(source, name) && Array.isArray(source.aggregateErrors)) {
      const list = written.aggregateErrors;
      const at = inside(place, 'aggregateErrors');
      return source.aggregateErrors.every((each, i) => isWholeError(each, field(list, `${i}`), inside(at, `${i}`)));
    }
    const isTaken = Object.is(rawErrorOf(source[name]) ?? source[name], raw[name]);
    return isTaken && isWholeError(source[name], field(written, name), inside(place, name));
  });
}

/** The fields and slots that the printer shows of an error. */
export function namesIn(error: object): (string | symbol)[] {
  const { keys, slots = [] } = shapeOf(error);
  return [...keys, ...slots.map(([name]) => name)];
}

export function shownValue(source: unknown, written: unknown, place: Place): unknown {
  if (isSame(source, written)) return source;
  if (place.copied?.includes(source)) return written;
  const raw = rawErrorOf(source);
  if (place.tryOut && isWholeError(source, written, place)) return raw ?? source;
  if (!isFields(source) || !isFields(written)) return written;
  if (Array.isArray(written))
    return written.map((item, index) => shownValue(field(source, `${index}`), item, inside(place, `${index}`)));
  const fields = shownFields(source, written, { ...place, copied: [...(place.copied ?? []), source] });
  return raw ? errorLike(raw, fields) : fields;
}

export function shownFields(source: object, written: Fields, place: Place): Fields {
  const isShown = (key: string) => Object.hasOwn(written, key) || (place.tryOut && hasNoJson(field(source, key)));
  // In the source's order, since pino sorts the keys of a value that JSON.stringify cannot take.
  const keys = [...new Set([...Object.keys(source), ...Object.keys(written)])].filter(isShown);
  return Object.fromEntries(
    keys.map((key) => [key, shownValue(field(source, key), field(written, key), inside(place, key))]),
  );
}
