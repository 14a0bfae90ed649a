import { types } from 'node:util';
import { typedArrayName } from '../../log/intrinsics.js';
import { hasPrivateFields, privateFieldsOf } from './private-state.js';
import { secretsIn } from './secrets.js';
import { escapeKey, placeOf, type Stored, type StoredObject } from './stored-value.js';

/** Bounds the time that one call takes to record. */
const MOST_VALUES = 100_000;
const MAX_DEPTH = 200;

export class Unstorable extends Error {}

const OPAQUE = [
  types.isPromise,
  types.isWeakMap,
  types.isWeakSet,
  types.isGeneratorObject,
  types.isBoxedPrimitive,
  types.isMapIterator,
  types.isSetIterator,
  types.isExternal,
];

export function classNameOf(value: object): string {
  const prototype = Object.getPrototypeOf(value) as { constructor?: { name?: unknown } } | null;
  return typeof prototype?.constructor?.name === 'string' ? prototype.constructor.name : '';
}

/** Own fields that hold something and are hidden from `Object.keys`. */
export function unstoredKeysOf(object: object): (string | symbol)[] {
  if (Object.prototype.toString.call(object) !== '[object Object]') return [];
  return Reflect.ownKeys(object).filter((key) => {
    const { value, enumerable } = Object.getOwnPropertyDescriptor(object, key) as {
      value: unknown;
      enumerable: boolean;
    };
    return (typeof key === 'symbol' || !enumerable) && Boolean(value) && typeof value !== 'function';
  });
}

function binaryOf(value: object): { $type: string; value: string } | undefined {
  if (types.isArrayBuffer(value)) return { $type: 'ArrayBuffer', value: Buffer.from(value).toString('base64') };
  if (!ArrayBuffer.isView(value)) return undefined;
  const $type = Buffer.isBuffer(value) ? 'Buffer' : types.isDataView(value) ? 'DataView' : typedArrayName(value);
  return { $type, value: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64') };
}

/** Turns values into their stored form without running any of their code. It throws `Unstorable` where it cannot. */
export class Encoder {
  /** Redacted fields that were met. */
  readonly redacted = new Set<string>();
  /** What they held. */
  readonly secrets: string[] = [];
  /** Classes whose instances have state that was not stored. */
  readonly hidden = new Set<string>();
  readonly #places = new Map<object, string>();
  #count = 0;
  #depth = 0;

  /** With `keepsIdentity`, an object that is met twice is stored once. Otherwise only a cycle gives a reference. */
  constructor(
    readonly redact: readonly string[],
    private readonly keepsIdentity: boolean,
  ) {}

  encode(value: unknown, place: string): Stored {
    if (++this.#count > MOST_VALUES) throw new Unstorable(`it holds more than ${MOST_VALUES} values`);
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (value === undefined) return { $type: 'undefined' };
    if (typeof value === 'bigint') return { $type: 'bigint', value: String(value) };
    if (typeof value === 'number') {
      if (Object.is(value, -0)) return { $type: 'number', value: '-0' };
      return Number.isFinite(value) ? value : { $type: 'number', value: String(value) };
    }
    if (typeof value !== 'object') throw new Unstorable(`${place} is a ${typeof value}`);
    return this.encodeObject(value, place);
  }

  /** From now on the object is stored as a reference to this place. */
  know(object: object, place: string): void {
    this.#places.set(object, place);
  }

  /** A field, which may be `#private`. Undefined if it cannot be stored. */
  fieldOrNot(key: string, value: unknown, place: string): Stored | undefined {
    const depth = this.#depth;
    try {
      return this.#field(this.redact.includes(key) ? key : key.replace(/^#/, ''), value, place);
    } catch (error) {
      if (!(error instanceof Unstorable)) throw error;
      this.#depth = depth;
      return undefined;
    }
  }

  /** The functions of `isReceiver` are noted and left out, since its constructor may make them again. */
  encodeObject(object: object, place: string, isReceiver = false): Stored {
    const $ref = this.#places.get(object);
    if ($ref !== undefined) return { $ref };
    if (++this.#depth > MAX_DEPTH) throw new Unstorable(`it nests more than ${MAX_DEPTH} deep`);
    this.#places.set(object, place);
    const stored = this.#contentOf(object, place, isReceiver);
    if (!this.keepsIdentity) this.#places.delete(object);
    this.#depth--;
    return stored;
  }

  #contentOf(object: object, place: string, isReceiver: boolean): Stored {
    const name = classNameOf(object);
    if (!isReceiver && hasPrivateFields(object)) this.hidden.add(name);
    const binary = binaryOf(object);
    if (binary) return binary;

    const builtIn = this.#builtIn(object, name, placeOf(place, 'value'), place);
    let keys = Object.keys(object);
    if (Array.isArray(object)) {
      const isDense =
        keys.length === object.length && keys.at(-1) === (object.length > 0 ? String(object.length - 1) : undefined);
      if (name === 'Array' && isDense)
        return Array.from(object, (item, index) => this.encode(item, placeOf(place, index)));
    } else if (types.isNativeError(object)) {
      keys = [...new Set(['message', 'cause', 'errors', ...keys])].filter(
        (key) => key !== 'stack' && Object.hasOwn(object, key),
      );
    }
    if (!builtIn) {
      const fields = { ...this.#fields(object, keys, place, isReceiver), ...this.#privateFields(object, place) };
      return { ...(name !== 'Object' && { $class: name }), ...fields };
    }
    const fields = this.#fields(object, keys, placeOf(place, 'fields'), isReceiver);
    const isSubclass = name !== builtIn.$type && builtIn.$type !== 'null-prototype';
    return { ...builtIn, ...(isSubclass && { $class: name }), ...(keys.length > 0 && { fields }) };
  }

  #builtIn(object: object, name: string, inner: string, place: string): (StoredObject & { $type: string }) | undefined {
    if (Array.isArray(object)) return { $type: 'Array', value: object.length };
    if (types.isDate(object)) return { $type: 'Date', value: Date.prototype.toJSON.call(object) };
    if (types.isRegExp(object)) return { $type: 'RegExp', value: [object.source, object.flags] };
    if (object instanceof URL) return { $type: 'URL', value: object.href };
    if (types.isNativeError(object))
      return { $type: Reflect.get(globalThis, name) === object.constructor ? name : 'Error' };
    if (types.isSet(object)) {
      return {
        $type: 'Set',
        value: Array.from(Set.prototype.values.call(object), (item, index) => this.encode(item, placeOf(inner, index))),
      };
    }
    if (types.isMap(object)) {
      const pair = ([key, item]: [unknown, unknown], index: number) => {
        const at = placeOf(inner, index);
        return [this.encode(key, placeOf(at, 0)), this.#field(key, item, placeOf(at, 1))];
      };
      return { $type: 'Map', value: Array.from(Map.prototype.entries.call(object), pair) };
    }
    if (Object.getPrototypeOf(object) === null) return { $type: 'null-prototype' };
    const isPlatforms = name !== 'Object' && Reflect.get(globalThis, name) === object.constructor;
    if (isPlatforms || name === '' || OPAQUE.some((test) => test(object)))
      throw new Unstorable(`${place} is a ${name || 'nameless object'}`);
    return undefined;
  }

  /** With those that are not enumerable. Only of a result, which is compared and never restored. One that cannot be stored is left out. */
  #privateFields(object: object, place: string): StoredObject {
    const fields = this.keepsIdentity ? undefined : privateFieldsOf(object);
    const unlisted = this.keepsIdentity ? [] : unstoredKeysOf(object).filter((key) => typeof key === 'string');
    const stored: StoredObject = {};
    for (const [key, value] of [
      ...Object.entries(typeof fields === 'object' ? fields : {}),
      ...unlisted.map((key) => [`#${key}`, Reflect.get(object, key)] as [string, unknown]),
    ]) {
      const field = this.fieldOrNot(key, value, placeOf(place, key));
      if (field !== undefined) stored[key] = field;
    }
    return stored;
  }

  #field(key: unknown, value: unknown, place: string): Stored {
    if (typeof key !== 'string' || !this.redact.includes(key)) return this.encode(value, place);
    this.redacted.add(key);
    for (const secret of secretsIn(value)) this.secrets.push(secret);
    return { $type: 'redacted' };
  }

  #fields(object: object, keys: string[], place: string, isReceiver: boolean): StoredObject {
    const entries = keys.map((key): [string, Stored] => {
      const at = placeOf(place, escapeKey(key));
      const field = Object.getOwnPropertyDescriptor(object, key) ?? {};
      if (isReceiver && (field.get || typeof field.value === 'function'))
        return [escapeKey(key), { $type: 'function' }];
      if (field.get && !this.redact.includes(key)) throw new Unstorable(`${at} is a getter`);
      return [escapeKey(key), this.#field(key, field.value, at)];
    });
    return Object.fromEntries(entries);
  }
}
