import { getOwnPropertySymbols, getPrototypeOf, hasOwn, isEnumerable, keys } from './intrinsics.js';
import { printName } from './primitives.js';
import type { LATE } from './wait.js';

export type Key = string | symbol;

/** What an object shows, in the order that it is printed: `head(argument) { contents, keys, slots }`. */
export interface Shape {
  head: string;
  argument?: { value: unknown };
  /** Square brackets in place of braces. */
  list?: boolean;
  /** The object's own items from 0 to `length`. `present` lists the indexes of an array that has holes. */
  indexed?: { length: number; present?: string[] };
  bytes?: Uint8Array;
  members?: unknown[];
  pairs?: [unknown, unknown][];
  /** The own enumerable properties. */
  keys: Key[];
  /** State that is no enumerable property, printed as `[name]: value`. */
  slots?: [string, unknown][];
  /** The head says it all, so empty braces are left out. */
  complete?: boolean;
  /** The name to warn about, when the contents cannot be seen. */
  opaque?: string;

  // The rest is only for formats that print in depth.

  /** The head is markup, of any number of lines. */
  isMarkup?: boolean;
  /** Holds the items and the keys in the object's place, as the result of its `toJSON` does. */
  source?: object;
  /** `#private` fields. */
  fields?: [string, unknown][];
  later?: Later;
  unseen?: Unseen;
}

/** Something that a log cannot show, and how a test can show it. */
export interface Unseen {
  what: string;
  remedy: string;
}

/** Contents that have to be waited for, or that are gone once they are read. */
export interface Later {
  consumes?: boolean;
  /** What to warn of if the printer may not read them. */
  unread: Unseen;
  /** Gives what to add to the shape. */
  read(reading: Reading): Promise<Partial<Shape>>;
}

export interface Reading {
  until: <Result>(work: PromiseLike<Result>) => Promise<Result | typeof LATE>;
  isHalfOver: () => boolean;
  /** Prints a value now, since it may change. The result stands for it in a shape. */
  snapshot: (value: unknown) => unknown;
}

export type Reader = (value: object, chain: Ancestor[]) => Partial<Shape>;

/** A class is known by its name and one member, since importing it would be slow, or give another copy. */
export type ReaderTable = [className: string, member: string, reader: Reader][];

/** Stands for text that is ready, or will be. */
export class Printed {
  readonly #text: string | Promise<string>;

  constructor(text: string | Promise<string>) {
    this.#text = text;
  }

  get text(): string | Promise<string> {
    return this.#text;
  }

  static is(value: object): value is Printed {
    return #text in value;
  }
}

/** Stands where a value would be, and says why there is none. */
export class Remark extends Printed {
  constructor(text: string) {
    super(`(${text})`);
  }
}

/** Stands for the value of a getter that threw. */
export class Thrown {
  readonly #error: unknown;

  constructor(error: unknown) {
    this.#error = error;
  }

  get error(): unknown {
    return this.#error;
  }

  /** Unlike `instanceof`, this runs no trap of a proxy. */
  static is(value: unknown): value is Thrown {
    return typeof value === 'object' && value !== null && #error in value;
  }
}

export function read(owner: object, key: PropertyKey): unknown {
  try {
    return (owner as Record<PropertyKey, unknown>)[key];
  } catch (error) {
    return new Thrown(error);
  }
}

export function symbolKeys(value: object): symbol[] {
  const symbols = getOwnPropertySymbols(value);
  return symbols.length === 0 ? symbols : symbols.filter((symbol) => isEnumerable(value, symbol));
}

export function ownKeys(value: object): Key[] {
  const symbols = symbolKeys(value);
  return symbols.length === 0 ? keys(value) : [...keys(value), ...symbols];
}

/** One link of a prototype chain: the name of its class and its `Symbol.toStringTag`, where it has its own. */
export interface Ancestor {
  prototype: object;
  name?: string;
  tag?: string;
}

// A proxy can make up a chain without an end.
const LONGEST_CHAIN = 100;

export function ancestorsOf(value: object): Ancestor[] {
  const chain: Ancestor[] = [];
  let prototype = getPrototypeOf(value) as object | null;
  while (prototype !== null && chain.length < LONGEST_CHAIN) {
    const constructor = hasOwn(prototype, 'constructor') && read(prototype, 'constructor');
    const tag = hasOwn(prototype, Symbol.toStringTag) && read(prototype, Symbol.toStringTag);
    chain.push({
      prototype,
      name: typeof constructor === 'function' ? functionName(constructor) : undefined,
      tag: typeof tag === 'string' ? tag : undefined,
    });
    prototype = getPrototypeOf(prototype) as object | null;
  }
  return chain;
}

export function functionName(fn: object): string {
  const name = read(fn, 'name');
  return typeof name === 'string' ? name : '';
}

export function className([parent]: Ancestor[]): string {
  if (!parent) return '(null prototype)';
  return parent.name ? printName(parent.name) : '(anonymous)';
}

/** `Map` for a map, and `Registry extends Map` for an instance of a subclass. */
export function headOf(chain: Ancestor[], base: string): string {
  return chain[0]?.name === base ? base : `${className(chain)} extends ${base}`;
}
