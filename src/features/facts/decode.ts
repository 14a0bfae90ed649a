import {
  BINARY_TYPES,
  escapeKey,
  fieldsOf,
  isStoredObject,
  placeOf,
  type Stored,
  type StoredObject,
} from './stored-value.js';

const ERRORS = /^(?:Aggregate|Eval|Range|Reference|Syntax|Type|URI)?Error$/;
/** Not enumerable on an error. */
const ERROR_FIELDS = ['message', 'cause', 'errors'];

function binaryOf(type: string, base64: string): object {
  const { buffer } = new Uint8Array(Buffer.from(base64, 'base64'));
  if (type === 'ArrayBuffer') return buffer;
  return type === 'Buffer'
    ? Buffer.from(buffer)
    : new (Reflect.get(globalThis, type) as new (bytes: ArrayBuffer) => object)(buffer);
}

function shellOf({ $type: type, value }: StoredObject): object {
  if (typeof type !== 'string') return {};
  if (type === 'null-prototype') return Object.create(null) as object;
  if (type === 'Array') return new Array<unknown>(Number(value));
  if (type === 'Date') return new Date((value as string | null) ?? NaN);
  if (type === 'RegExp') return new RegExp(...(value as [string, string]));
  if (type === 'URL') return new URL(value as string);
  if (type === 'Map') return new Map();
  if (type === 'Set') return new Set();
  if (BINARY_TYPES.test(type)) return binaryOf(type, value as string);
  if (ERRORS.test(type)) return Reflect.construct(Error, [], Reflect.get(globalThis, type) as ErrorConstructor);
  throw new Error(`It has a value of the unknown type "${type}".`);
}

/** Makes values from their stored form. No constructor, setter or other code of the user's classes runs. */
export class Decoder {
  /** Which kinds of field that could not be restored have been read since. */
  readonly used = new Set<'redacted' | 'function'>();
  readonly #objects = new Map<string, object>();

  constructor(private readonly prototypeOf: (className: string) => object) {}

  decode(stored: Stored | undefined, place: string): unknown {
    if (typeof stored !== 'object' || stored === null) return stored;
    if (!isStoredObject(stored)) {
      const list: unknown[] = [];
      this.#objects.set(place, list);
      stored.forEach((item, index) => list.push(this.decode(item, placeOf(place, index))));
      return list;
    }
    const { $type, $class, $ref, value } = stored;
    if (typeof $ref === 'string') {
      if (!this.#objects.has($ref)) throw new Error(`It refers to ${$ref}, where there is no object.`);
      return this.#objects.get($ref);
    }
    // Not in a field, so its use cannot be noticed.
    if ($type === 'redacted') this.used.add($type);
    if ($type === 'undefined' || $type === 'redacted') return undefined;
    if ($type === 'bigint') return BigInt(value as string);
    if ($type === 'number') return Number(value);
    const object = shellOf(stored);
    if (typeof $class === 'string') Object.setPrototypeOf(object, this.prototypeOf($class));
    return this.fill(object, stored, place);
  }

  /** Gives an object that exists already the stored contents. It keeps its own functions and redacted fields. */
  fill(object: object, stored: StoredObject, place: string): object {
    this.#objects.set(place, object);
    const { $type, value } = stored;
    if ($type === 'Map' || $type === 'Set') {
      const items = this.decode(value, placeOf(place, 'value')) as [unknown, unknown][];
      ($type === 'Map' ? Map : Set).prototype.clear.call(object);
      for (const item of items) {
        if ($type === 'Map') Map.prototype.set.call(object, ...item);
        else Set.prototype.add.call(object, item);
      }
    }
    const holder = $type === undefined ? place : placeOf(place, 'fields');
    const isError = typeof $type === 'string' && ERRORS.test($type);
    for (const [key, field] of fieldsOf(stored)) {
      if (isStoredObject(field) && (field.$type === 'function' || field.$type === 'redacted')) {
        this.#noticeUse(object, key, field.$type);
        continue;
      }
      const enumerable = !(isError && ERROR_FIELDS.includes(key));
      const decoded = this.decode(field, placeOf(holder, escapeKey(key)));
      Reflect.defineProperty(object, key, { value: decoded, enumerable, writable: true, configurable: true });
    }
    return object;
  }

  #noticeUse(object: object, key: string, kind: 'function' | 'redacted'): void {
    const field = Object.getOwnPropertyDescriptor(object, key);
    if (field?.get) return;
    const get = () => (this.used.add(kind), field?.value as unknown);
    const set = (value: unknown) => Reflect.defineProperty(object, key, { value, writable: true });
    Reflect.defineProperty(object, key, { get, set, enumerable: true, configurable: true });
  }
}
