// A value as a fact holds it. JSON stands for itself, and anything else is an object with one of these keys:
//   { $class: 'Cart', ...fields }                      an ordinary instance
//   { $type: 'Map', value, $class?, fields? }          a built-in, perhaps subclassed, or a value that JSON lacks
//   { $ref: '/args/0' }                                an object that stands at that place already

export type Stored = null | boolean | number | string | Stored[] | StoredObject;

export interface StoredObject {
  [key: string]: Stored | undefined;
}

const TAG = /^\$+(?:class|type|ref)$/;

/** A field of the user's that is named like a tag gets one more `$`. */
export const escapeKey = (key: string): string => (TAG.test(key) ? `$${key}` : key);

const unescapeKey = (key: string): string => (TAG.test(key) ? key.slice(1) : key);

export const isStoredObject = (value: unknown): value is StoredObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const placeOf = (parent: string, key: string | number): string =>
  `${parent}/${typeof key === 'number' ? key : key.replaceAll('~', '~0').replaceAll('/', '~1')}`;

/** The user's fields, under their real names. */
export function fieldsOf(stored: StoredObject): [string, Stored][] {
  const holder = stored.$type === undefined ? stored : isStoredObject(stored.fields) ? stored.fields : {};
  return Object.entries(holder).flatMap(([key, value]) =>
    key === '$class' || value === undefined ? [] : [[unescapeKey(key), value] as [string, Stored]],
  );
}

export const BINARY_TYPES = /^(?:Buffer|ArrayBuffer|DataView|(?:Big)?(?:Int|Uint|Float)\d+(?:Clamped)?Array)$/;

/** The names of the classes whose instances are in a value. */
export function classesIn(stored: Stored | undefined, names = new Set<string>()): Set<string> {
  if (typeof stored !== 'object' || stored === null) return names;
  if (isStoredObject(stored) && typeof stored.$class === 'string') names.add(stored.$class);
  for (const item of Object.values(stored)) classesIn(item, names);
  return names;
}

/** The names of a stored object's fields that held a function. */
export const functionsIn = (stored: Stored): string[] =>
  fieldsOf(isStoredObject(stored) ? stored : {}).flatMap(([key, field]) =>
    isStoredObject(field) && field.$type === 'function' ? key : [],
  );
