// Decides what an object shows in a log, as format 1 has it. shape-in-depth.ts adds what later formats show.
import { isDeepStrictEqual, types } from 'node:util';
import * as saved from './intrinsics.js';
import { platformShape } from './platform-shapes.js';
import { isIndex, printName } from './primitives.js';
import {
  type Ancestor,
  ancestorsOf,
  className,
  functionName,
  headOf,
  type Key,
  ownKeys,
  read,
  type Shape,
  symbolKeys,
} from './shape.js';

/** A user's class of one of these names is quoted, so that it cannot pass for the real thing. */
const BUILT_IN_NAMES = new Set(['Map', 'Set', 'Module', 'Arguments', 'Headers', 'URLSearchParams', 'FormData']);
const ERROR_SLOTS = ['cause', 'errors', 'error', 'suppressed'];
const MANY_ITEMS = 1000;

function arrayShape(array: unknown[], head: string): Shape {
  const { length } = array;
  const names = saved.keys(array);
  // Indexes come first and in order, so the rest are found from the end.
  let count = names.length;
  while (count > 0 && !(isIndex(names[count - 1] ?? '') && +(names[count - 1] ?? '') < length)) count--;
  const keys = [...names.slice(count), ...symbolKeys(array)];
  return { head, list: true, indexed: { length, present: count < length ? names.slice(0, count) : undefined }, keys };
}

/** Listing keys makes a string of every index, so a long array is first compared with a bare view of itself. */
function keysBesideItems(array: Uint8Array, length: number): Key[] {
  if (length > MANY_ITEMS && isDeepStrictEqual(array, array.subarray())) return [];
  return ownKeys(array).slice(length);
}

function bytesOf(view: ArrayBufferView): Uint8Array {
  return view.byteLength === 0 ? new saved.Bytes() : new saved.Bytes(view.buffer, view.byteOffset, view.byteLength);
}

function binaryShape(value: object, chain: Ancestor[]): Shape | undefined {
  if (types.isTypedArray(value)) {
    const length = saved.typedArrayLength(value);
    const keys = keysBesideItems(value as Uint8Array, length);
    return chain.some(({ name }) => name === 'Buffer')
      ? { head: headOf(chain, 'Buffer'), list: true, bytes: bytesOf(value), keys }
      : { head: headOf(chain, saved.typedArrayName(value)), list: true, indexed: { length }, keys };
  }
  if (types.isDataView(value)) {
    return { head: headOf(chain, 'DataView'), list: true, bytes: bytesOf(value), keys: ownKeys(value) };
  }
  if (!types.isAnyArrayBuffer(value)) return undefined;
  const head = headOf(chain, types.isArrayBuffer(value) ? 'ArrayBuffer' : 'SharedArrayBuffer');
  const bytes = value.byteLength === 0 ? new saved.Bytes() : new saved.Bytes(value);
  return { head, list: true, bytes, keys: ownKeys(value) };
}

function errorShape(error: object, chain: Ancestor[]): Shape {
  const name = read(error, 'name');
  const slots: [string, unknown][] = [];
  const nameIsImplied = saved.hasOwn(error, 'name')
    ? saved.isEnumerable(error, 'name') || name === chain[0]?.name
    : chain.some((ancestor) => ancestor.name === name);
  if (!nameIsImplied) slots.push(['name', name]);
  for (const key of ERROR_SLOTS) {
    if (key in error && !saved.isEnumerable(error, key)) slots.push([key, read(error, key)]);
  }
  const all = chain.some(({ tag }) => tag === 'DOMException') ? saved.keys(error) : ownKeys(error);
  const keys = all.filter((key) => key !== 'stack');
  const own = className(chain);
  const head = /(?:Error|Exception)$/.test(own) ? own : headOf(chain, 'Error');
  return { head, argument: { value: read(error, 'message') }, keys, slots, complete: true };
}

function boxedShape(value: object, chain: Ancestor[]): Shape {
  let base: keyof typeof saved.unbox = 'Symbol';
  if (types.isNumberObject(value)) base = 'Number';
  else if (types.isStringObject(value)) base = 'String';
  else if (types.isBooleanObject(value)) base = 'Boolean';
  else if (types.isBigIntObject(value)) base = 'BigInt';
  const inner = saved.unbox[base](value);
  const keys = ownKeys(value).slice(typeof inner === 'string' ? inner.length : 0);
  return { head: headOf(chain, base), argument: { value: inner }, keys, complete: true };
}

function builtInShape(value: object, chain: Ancestor[]): Shape | undefined {
  if (types.isDate(value)) {
    const time = saved.dateTime(value);
    // The dates of a fake clock are a subclass, and must print like real ones.
    const head = chain[0]?.name === 'ClockDate' ? 'Date' : headOf(chain, 'Date');
    return {
      head: `${head}(${saved.is(time, NaN) ? 'invalid' : saved.dateText(value)})`,
      keys: ownKeys(value),
      complete: true,
    };
  }
  if (types.isMap(value))
    return { head: headOf(chain, 'Map'), pairs: [...saved.mapEntries(value)], keys: ownKeys(value) };
  if (types.isSet(value))
    return { head: headOf(chain, 'Set'), members: [...saved.setValues(value)], keys: ownKeys(value) };
  if (types.isNativeError(value) || chain.some(({ name, prototype }) => name === 'Error' && 'message' in prototype)) {
    return errorShape(value, chain);
  }
  if (types.isRegExp(value)) {
    const head = `${headOf(chain, 'RegExp')}(/${saved.regExpSource(value)}/${saved.regExpFlags(value)})`;
    const { lastIndex } = value;
    return { head, keys: ownKeys(value), slots: lastIndex === 0 ? [] : [['lastIndex', lastIndex]], complete: true };
  }
  if (types.isBoxedPrimitive(value)) return boxedShape(value, chain);
  if (types.isArgumentsObject(value)) return { head: 'Arguments', keys: ownKeys(value) };
  return binaryShape(value, chain);
}

/** Reactive stores wrap collections in proxies, which only their own iterator can read. */
function proxiedCollection(value: object, chain: Ancestor[]): Shape | undefined {
  if (!types.isProxy(value)) return undefined;
  if (chain.some(({ tag }) => tag === 'Map')) {
    return { head: headOf(chain, 'Map'), pairs: [...(value as Map<unknown, unknown>)], keys: ownKeys(value) };
  }
  if (chain.some(({ tag }) => tag === 'Set')) {
    return { head: headOf(chain, 'Set'), members: [...(value as Set<unknown>)], keys: ownKeys(value) };
  }
  return undefined;
}

export function instanceHead(chain: Ancestor[]): string {
  const name = className(chain);
  return BUILT_IN_NAMES.has(name) ? `"${name}"` : name;
}

function instanceShape(value: object, chain: Ancestor[]): Shape {
  const [parent] = chain;
  const tag = read(value, Symbol.toStringTag);
  // A loader's stand-in for a module must print like Node's own, whose keys are sorted.
  if (tag === 'Module' && chain.length <= 1 && !saved.isEnumerable(value, Symbol.toStringTag)) {
    return { head: 'Module', keys: saved.keys(value).sort(), members: [] };
  }
  const keys = ownKeys(value);
  if (parent && parent.name === undefined) {
    // Iterators and generators have a tag and no class.
    if (typeof tag === 'string') return { head: printName(tag), keys };
    return { head: '', keys, slots: [['prototype', parent.prototype]] };
  }
  const tagIsNews =
    typeof tag === 'string' && saved.hasOwn(value, Symbol.toStringTag) && !keys.includes(Symbol.toStringTag);
  const slots: Shape['slots'] = tagIsNews ? [['tag', tag]] : undefined;
  const head = className(chain);
  if (!parent) return { head, keys, slots, members: [] };
  if (head === 'Object' && chain.length === 1) return { head: '', keys, slots, members: [] };
  return { head: instanceHead(chain), keys, slots };
}

/** Plain objects, plain arrays and functions. */
export function commonShape(value: object): Shape | undefined {
  const prototype: unknown = saved.getPrototypeOf(value);
  if (prototype === saved.objectPrototype && saved.objectTag(value) === '[object Object]') {
    return { head: '', keys: ownKeys(value) };
  }
  // Whether a function is async, or a class, can depend on what compiled it.
  if (typeof value === 'function') {
    const name = functionName(value);
    return { head: `Function(${name && printName(name)})`, keys: saved.keys(value), complete: true };
  }
  return saved.isArray(value) && prototype === saved.arrayPrototype ? arrayShape(value, '') : undefined;
}

export function classShape(value: object, chain: Ancestor[]): Shape {
  if (saved.isArray(value)) return arrayShape(value, chain[0]?.name === 'Array' ? '' : headOf(chain, 'Array'));
  const shape =
    builtInShape(value, chain) ??
    proxiedCollection(value, chain) ??
    platformShape(value, chain) ??
    instanceShape(value, chain);
  const showsSomething =
    shape.keys.length > 0 || (shape.complete ?? shape.list ?? shape.pairs ?? shape.members ?? shape.slots);
  return showsSomething ? shape : { ...shape, opaque: shape.head };
}

/** A revoked proxy or a trap that throws. The engine's message for it is not the same on every Node. */
export const UNREADABLE: Shape = { head: '(unreadable)', keys: [], complete: true, opaque: 'Proxy' };

export function shapeOf(value: object): Shape {
  try {
    return commonShape(value) ?? classShape(value, ancestorsOf(value));
  } catch {
    return UNREADABLE;
  }
}
