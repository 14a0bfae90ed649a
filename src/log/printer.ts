// Writes a value as text. What each kind of object shows is decided elsewhere, as a `Shape`; this lays shapes out.
import { MAX_DEPTH, tooDeep, tooLong } from './limit.js';
import { isObject, printKey, printPrimitive } from './primitives.js';
import { compareNames, inKeyOrder, shapeFor, type PrintOptions } from './print-options.js';
import { type Later, Printed, read, Remark, type Shape, Thrown } from './shape.js';
import { printPath, type Step } from './value-path.js';
import { Wait } from './wait.js';

/** Half of the longest string that V8 can hold. */
const DEFAULT_MAX_LENGTH = 2 ** 28;
const PIECES_A_CHUNK = 4096;
/** A value may be nested deeper than the call stack allows, so each further run of this many levels is printed later. */
const LEVELS_AT_ONCE = 200;
const BYTES_A_LINE = 16;
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

function isEmpty({ indexed, bytes, members, pairs, keys, slots, fields }: Shape): boolean {
  return !(
    keys.length ||
    indexed?.length ||
    bytes?.length ||
    members?.length ||
    pairs?.length ||
    slots?.length ||
    fields
  );
}

const indented = (text: string, indent: string) => text.replace(/\n(?=[^\n])/g, () => `\n${indent}`);

/** What the printers of one value have in common. Contents that come later get a printer of their own. */
interface Job {
  options: PrintOptions;
  room: number;
  /** Set by `printAwaited`. Without it, promises and bodies are not read. */
  wait?: Wait;
  /** The iterators and streams that were read. Without it, none is, since reading uses them up. */
  consumed?: Set<object>;
}

const SHOWN = new Remark('shown elsewhere in this value');

/** A failure is passed on once the whole text is awaited, and until then must not count as unhandled. */
function handled(text: Promise<string>): Promise<string> {
  text.catch(() => undefined);
  return text;
}

type Text = string | Promise<string>;

class Printer {
  // Joined as it grows: millions of small strings take many times the memory of their text.
  private done = '';
  private pieces: string[] = [];
  /** Finished text, alternating with the parts that come later: awaited contents, and levels that were put off. */
  private readonly parts: (Text | (() => Text))[] = [];
  private readonly deepest: number;
  private readonly options: PrintOptions;

  constructor(
    private readonly job: Job,
    private readonly parents: unknown[] = [],
    /** For each parent, the step from it to the next. */
    private readonly steps: Step[] = [],
  ) {
    this.options = job.options;
    this.deepest = parents.length + LEVELS_AT_ONCE;
  }

  private text(): string {
    return this.done + this.pieces.join('');
  }

  /** A promise only if something has to be waited for. */
  result(): Text {
    if (this.parts.length === 0) return this.text();
    const parts = [...this.parts.map((part) => (typeof part === 'function' ? part() : part)), this.text()];
    if (parts.every((part) => typeof part === 'string')) return parts.join('');
    return handled(Promise.all(parts.map(async (part) => part)).then((texts) => texts.join('')));
  }

  value(value: unknown, indent: string): void {
    const at = isObject(value) ? this.parents.lastIndexOf(value) : -1;
    if (at >= 0) return this.write(`Circular(up ${this.parents.length - at})`);
    if (this.parents.length >= this.deepest && isObject(value)) return this.putOff(value, indent);
    if (Thrown.is(value)) return this.thrown(value, indent);
    if (isObject(value) && Printed.is(value)) return this.insert(value.text, indent);
    const serializer = this.options.serializers?.find((candidate) => candidate.test(value));
    const shown = serializer ? serializer.print(value) : value;
    if (serializer && typeof shown === 'string') return this.write(indented(shown, `${indent}  `));
    if (!isObject(shown)) return this.write(printPrimitive(shown, indent));
    if (this.parents.push(value) > MAX_DEPTH) throw tooDeep();
    this.object(shown, indent);
    this.parents.pop();
  }

  private write(text: string): void {
    this.job.room -= text.length;
    if (this.job.room < 0) throw tooLong();
    if (this.pieces.push(text) < PIECES_A_CHUNK) return;
    this.done = this.text();
    this.pieces = [];
  }

  /** Adds the text of another printer, which has counted it against `maxLength` already. */
  private insert(text: Text, indent: string): void {
    if (typeof text === 'string') this.pieces.push(indented(text, indent));
    else this.leaveOpen(handled(text.then((later) => indented(later, indent))));
  }

  private putOff(value: object, indent: string): void {
    const printer = this.fork(this.steps[this.parents.length - 1]);
    this.leaveOpen(() => {
      printer.value(value, indent);
      return printer.result();
    });
  }

  private leaveOpen(part: Text | (() => Text)): void {
    this.parts.push(this.text(), part);
    this.done = '';
    this.pieces = [];
  }

  private thrown({ error }: Thrown, indent: string): void {
    this.write('(threw ');
    this.value(error, indent);
    this.write(')');
  }

  private object(value: object, indent: string): void {
    const shape = shapeFor(value, this.options);
    const { later } = shape;
    const { wait, consumed } = this.job;
    if (!later) return this.shape(value, shape, indent);
    if (!wait || (later.consumes && !consumed)) return this.shape(value, { ...shape, unseen: later.unread }, indent);
    if (later.consumes && consumed?.has(value)) return this.shape(value, { ...shape, members: [SHOWN] }, indent);
    consumed?.add(value);
    this.insert(this.fork().later(value, shape, later, wait), indent);
  }

  private fork(...step: Step[]): Printer {
    return new Printer(this.job, [...this.parents], [...this.steps.slice(0, this.parents.length - 1), ...step]);
  }

  private async later(value: object, shape: Shape, later: Later, { until, isHalfOver }: Wait): Promise<string> {
    const snapshot = (item: unknown) => {
      const printer = this.fork(later.consumes ? count++ : undefined);
      printer.value(item, '');
      return new Printed(printer.result());
    };
    let count = 0;
    const contents = await later.read({ until, isHalfOver, snapshot });
    this.shape(value, { ...shape, ...contents, slots: [...(shape.slots ?? []), ...(contents.slots ?? [])] }, '');
    return this.result();
  }

  private warn({ opaque, unseen }: Shape): void {
    if (unseen) this.options.onUnseen?.(unseen, printPath(this.steps.slice(0, this.parents.length - 1)));
    else if (opaque && !this.options.format?.printsInDepth) this.options.onOpaque?.(opaque);
  }

  private shape(object: object, shape: Shape, indent: string): void {
    const value = shape.source ?? object;
    this.warn(shape);
    if (shape.head) this.write(shape.isMarkup ? indented(shape.head, indent) : shape.head);
    if (shape.argument) {
      this.steps[this.parents.length - 1] = undefined;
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
    if (shape.members) shape.members.forEach((member, index) => this.line(inner, member, inner, index));
    if (shape.pairs) this.pairs(shape.pairs, inner);
    for (const key of inKeyOrder(shape.keys, this.options)) {
      this.line(`${inner}${printKey(key, inner)}: `, read(value, key), inner, key);
    }
    if (shape.fields) this.fields(shape.fields, inner);
    if (shape.slots) for (const [name, held] of shape.slots) this.line(`${inner}[${name}]: `, held, inner, name);
    this.write(indent + (shape.list ? ']' : '}'));
  }

  private line(start: string, value: unknown, indent: string, step: Step): void {
    this.steps[this.parents.length - 1] = step;
    this.write(start);
    this.value(value, indent);
    this.write(',\n');
  }

  private items(list: object, { length, present }: NonNullable<Shape['indexed']>, indent: string): void {
    if (!present) {
      for (let index = 0; index < length; index++) this.line(indent, read(list, index), indent, index);
      return;
    }
    let next = 0;
    for (const index of [...present.map((key) => +key), length]) {
      if (index > next) this.write(`${indent}(${index - next} empty),\n`);
      if (index < length) this.line(indent, read(list, index), indent, index);
      next = index + 1;
    }
  }

  private fields(fields: [string, unknown][], indent: string): void {
    if (this.options.sortKeys) fields.sort(([a], [b]) => compareNames(a, b));
    for (const [name, held] of fields) this.line(`${indent}${name}: `, held, indent, name);
  }

  private pairs(pairs: [unknown, unknown][], indent: string): void {
    for (const [key, value] of pairs) {
      this.write(indent);
      this.steps[this.parents.length - 1] = undefined;
      this.value(key, indent);
      this.line(' => ', value, indent, { mapKey: key });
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

/** The stored form of a value, as docs/reference/formats.md describes it. */
export function print(value: unknown, options: PrintOptions = {}): string {
  const printer = new Printer({ options, room: options.maxLength ?? DEFAULT_MAX_LENGTH });
  printer.value(value, '');
  // A job with no `wait` has nothing to wait for.
  return printer.result() as string;
}

/**
 * Like `print`, but a format that prints in depth also gets what promises settle to, and bodies. With `consumes`, which is
 * for a value that the test has no more use for, iterators and streams are read too. All else is printed at the call.
 */
export function printAwaited(value: unknown, options: PrintOptions, consumes: boolean): string | Promise<string> {
  const wait = new Wait();
  const room = options.maxLength ?? DEFAULT_MAX_LENGTH;
  const printer = new Printer({ options, room, wait, consumed: consumes ? new Set() : undefined });
  printer.value(value, '');
  const text = printer.result();
  return typeof text === 'string' ? text : text.finally(() => wait.end());
}
