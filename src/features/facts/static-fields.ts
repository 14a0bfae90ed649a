// A static field that still has its first value is code, not state: a fact that restored it would hide a change to it.
import type { Decoder } from './decode.js';
import { Encoder, Unstorable } from './encode.js';
import { classesIn, type Stored, type StoredObject } from './stored-value.js';

type Fields = Map<string, { value: unknown; stored?: Stored }>;

const starts = new WeakMap<object, Fields>();

export function storedOrNot(value: unknown): Stored | undefined {
  try {
    return new Encoder([], true).encode(value, '');
  } catch (error) {
    if (error instanceof Unstorable) return undefined;
    throw error;
  }
}

function fieldsOf(type: object): Fields {
  const data = Object.entries(Object.getOwnPropertyDescriptors(type)).filter(
    ([, field]) => field.enumerable && 'value' in field,
  );
  return new Map(data.map(([key, { value }]) => [key, { value: value as unknown, stored: storedOrNot(value) }]));
}

/** Takes the class's fields, as they are at the first call of this, for their first values. */
export function noteFirstValues(type: object): Fields {
  if (!starts.has(type)) starts.set(type, fieldsOf(type));
  return starts.get(type) as Fields;
}

/** The fields that have changed since `noteFirstValues`: all, if that was never called. */
export function changedFieldsOf(type: object): Record<string, unknown> {
  const changed = [...fieldsOf(type)].filter(([key, { value, stored }]) => {
    const first = starts.get(type)?.get(key);
    return (
      !first || (stored === undefined ? value !== first.value : JSON.stringify(stored) !== JSON.stringify(first.stored))
    );
  });
  return Object.fromEntries(changed.map(([key, { value }]) => [key, value]));
}

/** Undoes what earlier calls did to the fields, as far as that needs no other class. */
export function resetFields(type: object, decoder: Decoder): void {
  const firsts = noteFirstValues(type);
  for (const key of Object.keys(changedFieldsOf(type))) {
    const first = firsts.get(key);
    if (!first) Reflect.deleteProperty(type, key);
    else
      Reflect.set(
        type,
        key,
        first.stored === undefined || classesIn(first.stored).size > 0 ? first.value : decoder.decode(first.stored, ''),
      );
  }
}

/** Those of the changed fields that hold a simple value, in their stored form. Undefined if there is none. */
export function changedValuesOf(type: object | undefined, redact: readonly string[] = []): StoredObject | undefined {
  const firsts = type && starts.get(type);
  const changed = [...(firsts ?? [])].flatMap(([key, first]) => {
    const value: unknown = Object.getOwnPropertyDescriptor(type, key)?.value;
    const isSimple = /^(?:string|number|boolean|bigint)$/.test(typeof value);
    return isSimple && !Object.is(value, first.value) && !redact.includes(key) ? [[key, value]] : [];
  });
  return changed.length > 0 ? (storedOrNot(Object.fromEntries(changed)) as StoredObject) : undefined;
}
