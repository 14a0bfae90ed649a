// These run while a test's changes to the prototypes are still there, so they use plain loops and saved functions.
const { defineProperty, deleteProperty, getOwnPropertyDescriptor, getPrototypeOf, isExtensible, ownKeys } = Reflect;
const { assign, getOwnPropertySymbols, hasOwn, is, keys: enumerableKeys } = Object;
const { setPrototypeOf } = Reflect;
const lookupGetter = Reflect.get(Object.prototype, '__lookupGetter__') as (key: Key) => unknown;
const getterOf = Function.prototype.call.bind(lookupGetter) as (object: object, key: Key) => unknown;

type Key = string | symbol;

/** All six fields, so that none is looked up on a polluted prototype. */
type Fields = Record<keyof PropertyDescriptor, unknown>;

/** A property that is not as it was saved. `now` is undefined if it is gone. */
export interface Change {
  object: object;
  key: Key;
  now?: PropertyDescriptor;
}

const TAKES_NOTHING = Object.freeze(Object.create(null) as object);

/** Counts symbols too, and is far quicker than to list them. */
function hasEnumerable(object: object): boolean {
  try {
    assign(TAKES_NOTHING, object);
    return false;
  } catch {
    return true;
  }
}

/** One object's properties, as they were before any test. */
export class SavedObject {
  readonly #prototype: object | null;
  readonly #isExtensible: boolean;
  readonly #keys: Key[] = [];
  /** Undefined for a property that cannot change, or that is not watched. */
  readonly #fields: (Fields | undefined)[] = [];
  /** What `looksUnchanged` goes by. In the first two, each key is followed by what it must hold. */
  readonly #values: unknown[] = [];
  readonly #getters: unknown[] = [];
  readonly #mustExist: Key[] = [];
  #enumerable = 0;
  #symbols = 0;
  #hasEnumerable = false;

  constructor(readonly object: object) {
    this.#prototype = getPrototypeOf(object);
    this.#isExtensible = isExtensible(object);
  }

  /** Takes the property, as it is now, for part of the clean state. */
  add(key: Key, isWatched = true): void {
    const found = getOwnPropertyDescriptor(this.object, key);
    if (!found || this.#keys.includes(key)) return;
    const { value, get, set, writable, enumerable, configurable } = found as Fields;
    this.#keys.push(key);
    const mayChange = isWatched && (configurable || writable);
    this.#fields.push(mayChange ? { value, get, set, writable, enumerable, configurable } : undefined);
    if (typeof key === 'symbol') this.#symbols++;
    else if (enumerable) this.#enumerable++;
    if (enumerable) this.#hasEnumerable = true;
    if (!mayChange) return;
    if (writable === undefined) this.#getters.push(key, get);
    // A read-only property can only be deleted, and if it is then assigned, it is enumerable.
    else if (writable || enumerable || typeof key === 'symbol') this.#values.push(key, value);
    if (writable === false || typeof key === 'symbol') this.#mustExist.push(key);
  }

  /** Takes the present value of a saved property for the clean one. */
  update(key: Key): void {
    const fields = this.#fields[this.#keys.indexOf(key)];
    if (!fields) return;
    fields.value = getOwnPropertyDescriptor(this.object, key)?.value;
    const at = this.#values.findIndex((each, index) => index % 2 === 0 && each === key);
    if (at >= 0) this.#values[at + 1] = fields.value;
  }

  /** Sees what assignment and `delete` can do, in a fraction of the time that `isUnchanged` takes. */
  looksUnchanged(): boolean {
    const object = this.object as Record<Key, unknown>;
    if (!this.#hasSameFrame() || !this.#hasSameCount()) return false;
    const values = this.#values;
    const getters = this.#getters;
    const mustExist = this.#mustExist;
    for (let i = 0; i < mustExist.length; i++) if (!hasOwn(object, mustExist[i] as Key)) return false;
    for (let i = 0; i < values.length; i += 2) if (!is(object[values[i] as Key], values[i + 1])) return false;
    for (let i = 0; i < getters.length; i += 2)
      if (getterOf(object, getters[i] as Key) !== getters[i + 1]) return false;
    return true;
  }

  isUnchanged(): boolean {
    if (!this.#hasSameFrame() || ownKeys(this.object).length !== this.#keys.length) return false;
    for (let i = 0; i < this.#keys.length; i++) if (!this.#isSame(i)) return false;
    return true;
  }

  changes(): Change[] {
    if (this.isUnchanged()) return [];
    const { object } = this;
    const keys = [
      ...this.#keys.filter((_, index) => !this.#isSame(index)),
      ...ownKeys(object).filter((key) => !this.#keys.includes(key)),
    ];
    return keys.map((key) => ({ object, key, now: getOwnPropertyDescriptor(object, key) }));
  }

  /** Says whether it worked. */
  putBack(): boolean {
    const { object } = this;
    const keys = this.#keys;
    const present = ownKeys(object);
    for (let i = 0; i < present.length; i++) {
      let isKnown = false;
      for (let j = 0; j < keys.length && !isKnown; j++) isKnown = keys[j] === present[i];
      if (!isKnown) deleteProperty(object, present[i] as Key);
    }
    for (let i = 0; i < keys.length; i++) {
      if (this.#isSame(i)) continue;
      const { value, get, set, writable, ...flags } = this.#fields[i] as Fields;
      const descriptor = {
        __proto__: null,
        ...flags,
        ...(writable === undefined ? { get, set } : { value, writable }),
      };
      defineProperty(object, keys[i] as Key, descriptor as PropertyDescriptor);
    }
    setPrototypeOf(object, this.#prototype);
    return this.isUnchanged();
  }

  #hasSameFrame(): boolean {
    return getPrototypeOf(this.object) === this.#prototype && isExtensible(this.object) === this.#isExtensible;
  }

  #hasSameCount(): boolean {
    const { object } = this;
    // Most built-ins have nothing enumerable, and whatever an assignment adds is.
    if (!this.#hasEnumerable) return !hasEnumerable(object);
    return enumerableKeys(object).length === this.#enumerable && getOwnPropertySymbols(object).length === this.#symbols;
  }

  #isSame(index: number): boolean {
    const saved = this.#fields[index];
    if (!saved) return true;
    const now = getOwnPropertyDescriptor(this.object, this.#keys[index] as Key);
    if (!now || now.enumerable !== saved.enumerable || now.configurable !== saved.configurable) return false;
    return saved.writable === undefined
      ? now.get === saved.get && now.set === saved.set
      : now.writable === saved.writable && is(now.value, saved.value);
  }
}
