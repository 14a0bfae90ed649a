const {
  defineProperty,
  deleteProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isExtensible,
  ownKeys,
  setPrototypeOf,
} = Reflect;
const { is, isFrozen } = Object;

/** Node's own bookkeeping, which changes by itself. */
const UNWATCHED = new Set<string | symbol>(['_events', '_eventsCount', 'moduleLoadList', '_writableState']);
/** Watched as a property, but what it holds is looked after elsewhere, or is not a test's to change. */
const NOT_ENTERED = /^(?:_.*|env|config|constants|sockets|freeSockets|requests|mainModule)$/;
/** From `globalThis`: `Intl`, `DateTimeFormat`, `prototype`. */
const DEPTH = 3;

interface Saved {
  object: object;
  prototype: object | null;
  isExtensible: boolean;
  keys: (string | symbol)[];
  descriptors: (PropertyDescriptor | undefined)[];
}

export type Cleaning = 'untouched' | 'restored' | 'failed';

/** Most functions hold nothing, and there are too many to look at after each test. */
function holdsState(value: unknown, key: string | symbol): value is object {
  if (typeof value === 'object') return value !== null && !ArrayBuffer.isView(value);
  return typeof value === 'function' && (/^[A-Z]/.test(String(key)) || Object.keys(value).length > 0);
}

function isSame(now: PropertyDescriptor | undefined, saved: PropertyDescriptor): boolean {
  return (
    now !== undefined &&
    is(now.value, saved.value) &&
    now.get === saved.get &&
    now.set === saved.set &&
    now.writable === saved.writable &&
    now.enumerable === saved.enumerable &&
    now.configurable === saved.configurable
  );
}

/**
 * The properties of objects that outlive a test, saved so that they can be put back.
 * `restore` runs while a test's changes to the prototypes are still there, so it uses plain loops and saved functions.
 */
export class Snapshot {
  readonly #saved: Saved[] = [];
  readonly #seen = new WeakSet<object>();
  #undos: (() => void)[] = [];

  /** Saves the object, its prototypes and what it holds. */
  watch(object: object, depth = DEPTH, isPrototype = false): void {
    if (this.#seen.has(object)) return;
    this.#seen.add(object);
    const keys = ownKeys(object);
    const prototype = getPrototypeOf(object);
    const saved: Saved = { object, prototype, isExtensible: isExtensible(object), keys, descriptors: [] };
    if (!isFrozen(object)) this.#saved.push(saved);
    if (prototype) this.watch(prototype, 0, typeof prototype === 'object');

    for (const key of keys) {
      let descriptor = UNWATCHED.has(key) ? undefined : getOwnPropertyDescriptor(object, key);
      if (descriptor?.get && descriptor.configurable && !isPrototype && typeof key === 'string' && object !== RegExp) {
        defineProperty(object, key, (descriptor = this.#intercept(saved, key, descriptor)));
      }
      saved.descriptors.push(descriptor && (Object.assign(Object.create(null), descriptor) as PropertyDescriptor));
      const value: unknown = descriptor?.value;
      if (typeof key !== 'string' || NOT_ENTERED.test(key) || !holdsState(value, key)) continue;
      if (key === 'prototype') this.watch(value, 0, true);
      else if (depth > 0) this.watch(value, depth - 1);
    }
  }

  /** Node loads much on first use, behind a getter. That is watched from then on, and what a setter hides is undone. */
  #intercept(saved: Saved, key: string, descriptor: PropertyDescriptor): PropertyDescriptor {
    const { object } = saved;
    const { get, set } = descriptor as { get: () => unknown; set?: (value: unknown) => void };
    let isLoaded = false;
    const load = () => {
      const before = new Set(ownKeys(globalThis));
      const value: unknown = get.call(object);
      isLoaded = true;
      if (!NOT_ENTERED.test(key) && holdsState(value, key)) this.watch(value, DEPTH - 1);
      // What loading added is Node's, and so is the getter's replacing itself with its value.
      for (const added of ownKeys(globalThis)) if (!before.has(added)) this.#adopt(globalThis, added);
      if (getOwnPropertyDescriptor(object, key)?.get !== intercepted.get) defineProperty(object, key, intercepted);
      return value;
    };
    const undoLater = (value: unknown) => this.#undos.push(() => set?.call(object, value));
    const intercepted: PropertyDescriptor = {
      ...descriptor,
      get(this: unknown): unknown {
        if (!isLoaded) return load();
        const value: unknown = get.call(this);
        if (getOwnPropertyDescriptor(object, key)?.value === value) defineProperty(object, key, intercepted);
        return value;
      },
      set:
        set &&
        function (this: unknown, value: unknown) {
          if (this === object) undoLater(intercepted.get?.call(object));
          set.call(this, value);
        },
    };
    return intercepted;
  }

  #adopt(object: object, key: string | symbol): void {
    const saved = this.#saved.find((each) => each.object === object);
    if (!saved || saved.keys.includes(key)) return;
    saved.keys.push(key);
    saved.descriptors.push(getOwnPropertyDescriptor(object, key));
  }

  restore(): Cleaning {
    const undos = this.#undos;
    let cleaning: Cleaning = undos.length > 0 ? 'restored' : 'untouched';
    this.#undos = [];
    for (let i = undos.length - 1; i >= 0; i--) undos[i]?.();
    for (let i = 0; i < this.#saved.length; i++) {
      const saved = this.#saved[i] as Saved;
      if (isUnchanged(saved)) continue;
      if (!putBack(saved)) return 'failed';
      cleaning = 'restored';
    }
    return cleaning;
  }
}

function isUnchanged({ object, prototype, keys, descriptors, isExtensible: wasExtensible }: Saved): boolean {
  if (ownKeys(object).length !== keys.length) return false;
  if (getPrototypeOf(object) !== prototype || isExtensible(object) !== wasExtensible) return false;
  for (let i = 0; i < keys.length; i++) {
    const descriptor = descriptors[i];
    if (descriptor && !isSame(getOwnPropertyDescriptor(object, keys[i] as string), descriptor)) return false;
  }
  return true;
}

function putBack(saved: Saved): boolean {
  const { object, keys, descriptors } = saved;
  const present = ownKeys(object);
  for (let i = 0; i < present.length; i++) {
    let isKnown = false;
    for (let j = 0; j < keys.length && !isKnown; j++) isKnown = keys[j] === present[i];
    if (!isKnown) deleteProperty(object, present[i] as string);
  }
  for (let i = 0; i < keys.length; i++) {
    const descriptor = descriptors[i];
    const key = keys[i] as string;
    if (descriptor && !isSame(getOwnPropertyDescriptor(object, key), descriptor))
      defineProperty(object, key, descriptor);
  }
  setPrototypeOf(object, saved.prototype);
  return isUnchanged(saved);
}
