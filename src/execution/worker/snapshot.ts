// Remembers the globals and built-in modules, and puts back what a test has changed in them.
import { intercept, lookingLike } from '../../controls/intercept.js';
import { SavedObject, type Change } from './saved-object.js';

const { defineProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
const { isFrozen } = Object;

/** Node's own bookkeeping, which changes by itself. */
const UNWATCHED = new Set<string | symbol>(['_events', '_eventsCount', '_exiting', 'moduleLoadList', '_writableState']);
/** Watched as a property, but what it holds is looked after elsewhere, or is not a test's to change. */
const NOT_ENTERED = /^(?:_.*|env|config|constants|sockets|freeSockets|requests|mainModule|stdin)$/;
/** Settings behind accessors that cannot be redefined, so only their values show a change. */
const FIXED_ACCESSORS = new Set<string | symbol>(['defaultMaxListeners', 'defaultOptions']);
/** From `globalThis`: `Intl`, `DateTimeFormat`, `prototype`. */
const DEPTH = 3;

/** What had to be put back: at most properties, or also state that no property shows. */
export type Cleaning = 'properties' | 'hidden-state' | 'failed';

/** Most functions hold nothing, and there are too many to look at after each test. */
function holdsState(value: unknown, key: string | symbol): value is object {
  if (typeof value === 'object') return value !== null && !ArrayBuffer.isView(value);
  return typeof value === 'function' && (/^[A-Z]/.test(String(key)) || Object.keys(value).length > 0);
}

/** The properties of objects that outlive a test, saved so that they can be put back. */
export class Snapshot {
  readonly #saved: SavedObject[] = [];
  readonly #settings: { object: Record<string | symbol, unknown>; key: string | symbol; value: unknown }[] = [];
  readonly #seen = new WeakSet<object>();
  readonly #isSeen = this.#seen.has.bind(this.#seen);
  #undos: (() => void)[] = [];
  /** A property may have been defined, and not just assigned, which only a closer look shows. */
  needsCloseLook = false;

  /** Call it before `watch`. */
  noticeDefinitions(): void {
    const notice = (object: unknown) => void (this.needsCloseLook ||= this.#isSeen(object as object));
    for (const [owner, name] of [
      [Object, 'defineProperty'],
      [Object, 'defineProperties'],
      [Reflect, 'defineProperty'],
    ] as const) {
      const define = Reflect.get(owner, name) as (...args: unknown[]) => unknown;
      // Bound, so that it still reads as native code. A proxy would slow the evaluation of every package.
      const noticing = ((object: unknown, key: unknown, field: unknown) => (
        notice(object),
        define(object, key, field)
      )).bind(null);
      Reflect.set(owner, name, lookingLike(define, noticing));
    }
    for (const name of ['__defineGetter__', '__defineSetter__']) intercept(Object.prototype, name, notice);
  }

  /** Saves the object, its prototypes and what it holds. */
  watch(object: object, depth = DEPTH, isPrototype = false): void {
    if (this.#seen.has(object)) return;
    this.#seen.add(object);
    // From Node 22 on, a look at some globals loads them, and that adds others.
    if (object === globalThis) Object.getOwnPropertyDescriptors(object);
    const prototype = getPrototypeOf(object);
    const saved = new SavedObject(object);
    if (!isFrozen(object)) this.#saved.push(saved);
    if (prototype) this.watch(prototype, 0, typeof prototype === 'object');

    for (const key of ownKeys(object)) {
      const descriptor = UNWATCHED.has(key) ? undefined : getOwnPropertyDescriptor(object, key);
      if (descriptor?.get && descriptor.configurable && !isPrototype && typeof key === 'string' && object !== RegExp) {
        defineProperty(object, key, this.#intercept(object, key, descriptor));
      }
      saved.add(key, descriptor !== undefined);
      const isSetting = descriptor?.set !== undefined && !descriptor.configurable && FIXED_ACCESSORS.has(key);
      const value: unknown = isSetting ? Reflect.get(object, key) : descriptor?.value;
      if (isSetting) this.#settings.push({ object: object as Record<string, unknown>, key, value });
      if (typeof key !== 'string' || NOT_ENTERED.test(key) || !holdsState(value, key)) continue;
      if (key === 'prototype') this.watch(value, 0, true);
      else if (depth > 0 || isSetting) this.watch(value, depth - 1);
    }
  }

  /** Makes the worker's own change to a property last, even if the object is watched already. */
  keep(object: object, key: string): void {
    this.#saved.find((saved) => saved.object === object)?.update(key);
  }

  /** Node loads much on first use, behind a getter. That is watched from then on, and what a setter hides is undone. */
  #intercept(object: object, key: string, descriptor: PropertyDescriptor): PropertyDescriptor {
    const { get, set } = descriptor as { get: () => unknown; set?: (value: unknown) => void };
    let state: 'unread' | 'loading' | 'loaded' = 'unread';
    /** What the getter gave to its own setter. Called again, it would make another. */
    let assigned: { value: unknown } | undefined;
    const load = () => {
      const before = new Set(ownKeys(globalThis));
      let value: unknown;
      state = 'loading';
      try {
        value = get.call(object);
      } finally {
        state = 'unread';
      }
      state = 'loaded';
      if (!NOT_ENTERED.test(key) && holdsState(value, key)) this.watch(value, DEPTH - 1);
      // What loading added is Node's, and so is the getter's replacing itself with its value.
      for (const added of ownKeys(globalThis))
        if (!before.has(added)) this.#saved.find((each) => each.object === globalThis)?.add(added);
      if (getOwnPropertyDescriptor(object, key)?.get !== intercepted.get) defineProperty(object, key, intercepted);
      return value;
    };
    const undoLater = (value: unknown) => this.#undos.push(() => set?.call(object, value));
    const intercepted: PropertyDescriptor = {
      ...descriptor,
      get(this: unknown): unknown {
        if (assigned) return assigned.value;
        if (state !== 'loaded') return load();
        const value: unknown = get.call(this);
        if (getOwnPropertyDescriptor(object, key)?.value === value) defineProperty(object, key, intercepted);
        return value;
      },
      set:
        set &&
        function (this: unknown, value: unknown) {
          if (state === 'loading') assigned = { value };
          else if (this === object) undoLater(intercepted.get?.call(object));
          set.call(this, value);
        },
    };
    return intercepted;
  }

  changes(): Change[] {
    return this.#saved.flatMap((saved) => saved.changes());
  }

  /** It runs while a test's changes to the prototypes are still there, so it uses plain loops. */
  restore(): Cleaning {
    const undos = this.#undos;
    let cleaning: Cleaning = undos.length > 0 ? 'hidden-state' : 'properties';
    this.#undos = [];
    for (let i = undos.length - 1; i >= 0; i--) undos[i]?.();
    for (let i = 0; i < this.#settings.length; i++) {
      const setting = this.#settings[i];
      if (!setting || setting.object[setting.key] === setting.value) continue;
      setting.object[setting.key] = setting.value;
      cleaning = 'hidden-state';
    }
    for (let i = 0; i < this.#saved.length; i++) {
      const saved = this.#saved[i] as SavedObject;
      if ((!this.needsCloseLook && saved.looksUnchanged()) || saved.isUnchanged()) continue;
      if (!saved.putBack()) return 'failed';
    }
    this.needsCloseLook = false;
    return cleaning;
  }
}
