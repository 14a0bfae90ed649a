import { getOwnPropertySymbols, getPrototypeOf, hasOwn, isEnumerable, keys } from './intrinsics.js';
import { printName } from './primitives.js';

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
