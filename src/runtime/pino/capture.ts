import { messageEntry } from '../logger.js';
import { shared } from '../session.js';
import type { Level } from '../verbosity.js';

type Fields = Record<string, unknown>;
type Stringifiers = Record<string | symbol, ((value: unknown) => string | undefined) | undefined>;

/** The parts of a pino instance that are used here. */
interface Pino {
  levels: { values: Record<string, number> };
  bindings(): Fields;
  child: (this: Pino, ...args: unknown[]) => Pino;
}

const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

/** Each copy of pino has symbols of its own, so they are found by description. */
function internal<T>(object: object, name: string): T | undefined {
  for (let owner: unknown = object; isObject(owner); owner = Object.getPrototypeOf(owner)) {
    const key = Object.getOwnPropertySymbols(owner).find(({ description }) => description === `pino.${name}`);
    if (key) return Reflect.get(object, key) as T;
  }
  return undefined;
}

export const isPino = (value: unknown): value is Pino =>
  isObject(value) && internal(value, 'serializers') !== undefined;

function levelOf(pino: Pino, name: string): Level {
  const value = pino.levels.values[name] ?? 30;
  if (name === 'success') return name;
  return value < 30 ? 'debug' : value < 40 ? 'info' : value < 50 ? 'warning' : 'error';
}

/** Copies onto `value` what redaction changed in its JSON, so that the rest keeps what JSON would lose. */
function overlay(value: unknown, plain: unknown, redacted: unknown): unknown {
  if (JSON.stringify(plain) === JSON.stringify(redacted)) return value;
  if (!isObject(value) || !isObject(plain) || !isObject(redacted) || 'toJSON' in value) return redacted;
  const copy = (Array.isArray(value) ? [...(value as unknown[])] : { ...value }) as Fields;
  for (const key of Object.keys(copy)) {
    if (key in redacted) copy[key] = overlay(value[key], plain[key], redacted[key]);
    else if (key in plain) Reflect.deleteProperty(copy, key);
  }
  return copy;
}

/** The fields as the logger's serializers and `redact` leave them. */
function filterFields(pino: Pino, fields: Fields): Fields {
  const serializers = internal<Record<string, ((value: unknown) => unknown) | undefined>>(pino, 'serializers') ?? {};
  const stringifiers = internal<Stringifiers>(pino, 'stringifiers') ?? {};
  const stringify = internal<(value: unknown, safe: unknown) => string | undefined>(pino, 'stringify');
  const parse = (json: unknown): unknown => (typeof json === 'string' ? JSON.parse(json) : undefined);
  const filtered: Fields = {};
  for (const [key, given] of Object.entries(fields)) {
    const serializer = Object.hasOwn(serializers, key) ? serializers[key] : undefined;
    // pino's own serializer of errors adds the trace, and drops the cause's fields.
    const value = serializer && serializer.name !== 'errSerializer' ? serializer(given) : given;
    const redact = Object.hasOwn(stringifiers, key)
      ? stringifiers[key]
      : internal<Stringifiers[string]>(stringifiers, 'wildcardFirst');
    const plain = redact && parse(stringify?.(value, internal(pino, 'stringifySafe')));
    const redacted = plain === undefined ? undefined : parse(redact?.(value));
    if (plain === undefined) filtered[key] = value;
    else if (redacted !== undefined) filtered[key] = overlay(value, plain, redacted);
  }
  return filtered;
}

function filterArguments(pino: Pino, name: string, args: unknown[]): unknown[] {
  const [first] = args;
  const errorKey = internal<string>(pino, 'errorKey') ?? 'err';
  const given = first instanceof Error ? { [errorKey]: first } : first;
  const hasFields = isObject(given) && Object.prototype.toString.call(given) === '[object Object]';
  const mixin = internal<(...args: unknown[]) => Fields>(pino, 'mixin');
  const fields = { ...mixin?.(hasFields ? given : {}, pino.levels.values[name], pino), ...(hasFields && given) };
  const rest = args.slice(hasFields ? 1 : 0);
  if (typeof rest[0] === 'string') rest[0] = (internal<string>(pino, 'msgPrefix') ?? '') + rest[0];
  return hasFields || Object.keys(fields).length > 0 ? [filterFields(pino, fields), ...rest] : rest;
}

/** Captures applications' own pino loggers for one test. */
class PinoCapture {
  readonly #children: Pino[] = [];
  readonly #captured = new Set<Pino>();

  /** Called when a copy of pino loads. A child can have methods of its own, and be made before its parent is captured. */
  noteChildrenOf(pino: (options: object, stream: object) => Pino): () => void {
    const prototype = Object.getPrototypeOf(Object.getPrototypeOf(pino({}, { write() {} }))) as Pino;
    const { child } = prototype;
    const children = this.#children;
    prototype.child = function (...args) {
      const made = child.apply(this, args);
      children.push(made);
      return made;
    };
    return () => (prototype.child = child);
  }

  /** Returns how to undo it. */
  capture(logger: Pino): () => void {
    const isNew = (each: Pino) =>
      !this.#captured.has(each) && (each === logger || Object.prototype.isPrototypeOf.call(logger, each));
    const undos = [logger, ...this.#children].filter(isNew).map((each) => this.#replaceMethods(each));
    return () => {
      undos.forEach((undo) => undo());
      this.#children.length = 0;
      this.#captured.clear();
    };
  }

  #replaceMethods(logger: Pino): () => void {
    this.#captured.add(logger);
    const methods: Record<string, (this: Pino, ...args: never[]) => unknown> = {
      isLevelEnabled(name: string) {
        return name in this.levels.values && shared.session?.captures(levelOf(this, name)) === true;
      },
    };
    for (const name of Object.keys(logger.levels.values)) {
      methods[name] = function (...args: unknown[]) {
        const level = levelOf(this, name);
        shared.session?.log(level, (options) => {
          const bindings = this.bindings();
          const hasBindings = Object.keys(bindings).length > 0;
          return messageEntry(level, filterArguments(this, name, args), hasBindings ? bindings : undefined, options);
        });
      };
    }
    const before = Object.getOwnPropertyDescriptors(logger);
    for (const [name, method] of Object.entries(methods)) {
      // Setting `level` assigns the methods again, on later children too. The setter makes that do nothing.
      Object.defineProperty(logger, name, { get: () => method, set() {}, configurable: true });
    }
    return () => {
      for (const name of Object.keys(methods)) Reflect.deleteProperty(logger, name);
      Object.defineProperties(logger, before);
    };
  }
}

const capture = new PinoCapture();
const prepared = new WeakSet<object>();

/** Told of each package that is imported. */
export function preparePino({ filename, exports }: { filename: string; exports: unknown }): void {
  if (!filename.endsWith('pino.js') || typeof exports !== 'function' || !('symbols' in exports)) return;
  if (!prepared.has(exports)) capture.noteChildrenOf(exports as unknown as () => Pino);
  prepared.add(exports);
}

export const capturePino = (logger: Pino): (() => void) => capture.capture(logger);
