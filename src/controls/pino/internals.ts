// Reads and replaces what a pino logger keeps under symbols.
import { jsonOf } from '../../log/decode.js';

export type Fields = Record<string, unknown>;
export type Method = (this: Pino, ...args: unknown[]) => unknown;
export type Stringify = (value: unknown, safe?: unknown) => string | undefined;

export interface Pino {
  levels: { values: Record<string, number>; labels: Record<number, string> };
}

/** What a logger keeps under the symbols that pino exports for its integrations. */
interface Internals {
  write: (this: Pino, object: unknown, message: unknown, level: number) => void;
  asJson: (this: Pino, object: unknown, message: unknown, level: number, time: string) => string;
  setLevel: (this: Pino, level: unknown) => void;
  levelComp: () => boolean;
  hooks: { logMethod?: (this: Pino, args: unknown[], method: Method, level: number) => void; streamWrite?: unknown };
  stream: { write(text: unknown): void };
  mixin: ((object: unknown, level: number, logger: Pino) => unknown) | undefined;
  formatters: { log?: (object: Fields) => Fields; bindings?: (bindings: Fields) => unknown };
  serializers: Record<string, (value: unknown) => unknown>;
  stringifiers: Record<string | symbol, Stringify | undefined>;
  stringify: Stringify;
  stringifySafe: unknown;
  formatOpts: { stringify: Stringify };
  /** The start of a line, for each level. */
  lsCache: Record<number, string | undefined>;
  /** The bindings as a piece of a line: `,"pid":1,"part":"db"`. */
  chindings: string;
  end: string;
  messageKey: string;
  errorKey: string;
  nestedKey: string | null;
  msgPrefix: string | undefined;
}

export const isFields = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

/** The object and its prototypes. */
export function chainOf(object: object): object[] {
  const chain: object[] = [];
  for (let link: unknown = object; isFields(link); link = Object.getPrototypeOf(link)) chain.push(link);
  return chain;
}

const lastFound = new Map<string, symbol>();

/** Each copy of a package has symbols of its own, so they are found by description. */
export function symbolOf(object: object, description: string): symbol | undefined {
  const last = lastFound.get(description);
  if (last && last in object) return last;
  for (const link of chainOf(object)) {
    const key = Object.getOwnPropertySymbols(link).find((symbol) => symbol.description === description);
    if (!key) continue;
    lastFound.set(description, key);
    return key;
  }
  return undefined;
}

export function internal<Name extends keyof Internals>(logger: object, name: Name): Internals[Name] {
  const key = symbolOf(logger, `pino.${name}`);
  return (key && Reflect.get(logger, key)) as Internals[Name];
}

export function setInternals<T extends object>(logger: T, values: Partial<Internals>): T {
  for (const [name, value] of Object.entries(values)) {
    const key = symbolOf(logger, `pino.${name}`);
    if (key) Reflect.set(logger, key, value);
  }
  return logger;
}

/** A logger that acts like this one, apart from `changes`. */
export const variantOf = (logger: Pino, changes: Partial<Internals>): Pino =>
  setInternals(Object.create(logger) as Pino, changes);

/** Reads a piece of a line, such as `,"a":1,"b":2`. */
export const parsePiece = (piece: string) => jsonOf(`{${piece.slice(1)}}`) as Fields | undefined;
