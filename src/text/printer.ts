import { MAX_DEPTH, tooDeep, tooLong } from './limit.js';
import type { LogFormat } from './log-format.js';
import { printKey, printPrimitive } from './primitives.js';
import { shapeOf } from './shape-of.js';
import { type Key, read, type Shape, Thrown } from './shape.js';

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
}

/** Half of the longest string that V8 can hold. */
const DEFAULT_MAX_LENGTH = 2 ** 28;
const PIECES_A_CHUNK = 4096;
const BYTES_A_LINE = 16;
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

export function inKeyOrder(keys: Key[], { sortKeys }: PrintOptions): Key[] {
  if (!sortKeys) return keys;
  const symbols = keys.filter((key) => typeof key === 'symbol');
  symbols.sort((a, b) => compare(a.description ?? '', b.description ?? ''));
  return [...keys.filter((key) => typeof key === 'string').sort(), ...symbols];
}

function compare(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}

function isEmpty({ indexed, bytes, members, pairs, keys, slots }: Shape): boolean {
  return !(keys.length || indexed?.length || bytes?.length || members?.length || pairs?.length || slots?.length);
}

class Printer {
  // Joined as it grows: millions of small strings take many times the memory of their text.
  private done = '';
  private pieces: string[] = [];
  private room: number;
  private readonly parents: unknown[] = [];

  constructor(private readonly options: PrintOptions) {
    this.room = options.maxLength ?? DEFAULT_MAX_LENGTH;
  }

  text(): string {
    return this.done + this.pieces.join('');
  }

  value(value: unknown, indent: string): void {
    const at = isObject(value) ? this.parents.lastIndexOf(value) : -1;
    if (at >= 0) return this.write(`Circular(up ${this.parents.length - at})`);
    if (Thrown.is(value)) return this.thrown(value, indent);
    const serializer = this.options.serializers?.find((candidate) => candidate.test(value));
    const shown = serializer ? serializer.print(value) : value;
    if (serializer && typeof shown === 'string')
      return this.write(shown.replace(/\n(?=[^\n])/g, () => `\n${indent}  `));
    if (!isObject(shown)) return this.write(printPrimitive(shown, indent));
    if (this.parents.push(value) > MAX_DEPTH) throw tooDeep();
    this.object(shown, indent);
    this.parents.pop();
  }

  private write(text: string): void {
    this.room -= text.length;
    if (this.room < 0) throw tooLong();
    if (this.pieces.push(text) < PIECES_A_CHUNK) return;
    this.done = this.text();
    this.pieces = [];
  }

  private thrown({ error }: Thrown, indent: string): void {
    this.write('(threw ');
    this.value(error, indent);
    this.write(')');
  }

  private object(value: object, indent: string): void {
    const shape = shapeOf(value);
    if (shape.opaque) this.options.onOpaque?.(shape.opaque);
    if (shape.head) this.write(shape.head);
    if (shape.argument) {
      this.write('(');
      this.value(shape.argument.value, indent);
      this.write(')');
    }
    const space = shape.head ? ' ' : '';
    if (isEmpty(shape)) return shape.complete ? undefined : this.write(space + (shape.list ? '[]' : '{}'));

    const inner = `${indent}  `;
    this.write(space + (shape.list ? '[\n' : '{\n'));
    if (shape.indexed) this.items(value, shape.indexed, inner);
    if (shape.bytes) this.bytes(shape.bytes, inner);
    if (shape.members) for (const member of shape.members) this.line(inner, member, inner);
    if (shape.pairs) this.pairs(shape.pairs, inner);
    for (const key of inKeyOrder(shape.keys, this.options)) {
      this.line(`${inner}${printKey(key, inner)}: `, read(value, key), inner);
    }
    if (shape.slots) for (const [name, held] of shape.slots) this.line(`${inner}[${name}]: `, held, inner);
    this.write(indent + (shape.list ? ']' : '}'));
  }

  private line(start: string, value: unknown, indent: string): void {
    this.write(start);
    this.value(value, indent);
    this.write(',\n');
  }

  private items(list: object, { length, present }: NonNullable<Shape['indexed']>, indent: string): void {
    if (!present) {
      for (let index = 0; index < length; index++) this.line(indent, read(list, index), indent);
      return;
    }
    let next = 0;
    for (const index of [...present.map((key) => +key), length]) {
      if (index > next) this.write(`${indent}(${index - next} empty),\n`);
      if (index < length) this.line(indent, read(list, index), indent);
      next = index + 1;
    }
  }

  private pairs(pairs: [unknown, unknown][], indent: string): void {
    for (const [key, value] of pairs) {
      this.write(indent);
      this.value(key, indent);
      this.line(' => ', value, indent);
    }
  }

  private bytes(bytes: Uint8Array, indent: string): void {
    for (let start = 0; start < bytes.length; start += BYTES_A_LINE) {
      const row: (string | undefined)[] = [];
      for (const byte of bytes.subarray(start, start + BYTES_A_LINE)) row.push(HEX[byte]);
      this.write(`${indent}${row.join(' ')},\n`);
    }
  }
}

/** The stored form of a value, as docs/log-format.md describes it. */
export function print(value: unknown, options: PrintOptions = {}): string {
  const printer = new Printer(options);
  printer.value(value, '');
  return printer.text();
}
