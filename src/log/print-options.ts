// What a caller of the printer can choose, and what those choices mean for an object's shape and keys.
import type { LogFormat } from './log-format.js';
import { shapeInDepth } from './shape-in-depth.js';
import { shapeOf } from './shape-of.js';
import type { Key, Shape, Unseen } from './shape.js';

/** Prints a type of your own. */
export interface Serializer<Value = unknown> {
  /** Is asked about every value, primitives and `null` too. */
  test(value: unknown): boolean;
  /** A string is written as it is; any other result is printed in the value's place. */
  print(value: Value): unknown;
}

export interface PrintOptions {
  /** Without one, values print as in format 1. */
  format?: LogFormat;
  sortKeys?: boolean;
  serializers?: Serializer[];
  /** In characters. A `LimitError` is thrown as soon as it is passed. */
  maxLength?: number;
  /** Called for an instance whose contents cannot be seen. */
  onOpaque?(className: string): void;
  /** Takes the place of `onOpaque` in a format that prints in depth. `path` is like `.orders[0]`, or empty. */
  onUnseen?(unseen: Unseen, path: string): void;
}

export function shapeFor(value: object, { format }: PrintOptions): Shape {
  return format?.printsInDepth ? shapeInDepth(value) : shapeOf(value);
}

export function compareNames(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

export function inKeyOrder(keys: Key[], { sortKeys }: PrintOptions): Key[] {
  if (!sortKeys) return keys;
  const symbols = keys.filter((key) => typeof key === 'symbol');
  symbols.sort((a, b) => compareNames(a.description ?? '', b.description ?? ''));
  return [...keys.filter((key) => typeof key === 'string').sort(), ...symbols];
}
