// Where the shared logger's lines go while no test is running.
import type Pino from 'pino';
import { entry, formatMessage } from '../log/entries.js';
import { print } from '../log/printer.js';
import { messageOf } from '../model/user-error.js';
import type { Entry } from './session.js';
import type { Level } from './verbosity.js';

const PINO_LEVELS = { debug: 'debug', info: 'info', success: 'success', warning: 'warn', error: 'error' } as const;
const THRESHOLDS = ['trace', 'debug', 'info', 'success', 'warn', 'warning', 'error', 'fatal', 'silent'];

interface Call {
  level: Level;
  layOut: Entry;
  /** Undefined for a rule or a table. */
  args?: unknown[];
  bindings?: Record<string, unknown>;
}

let output: { pino: Pino.Logger<'success'>; isJson: boolean } | undefined;

function choice(variable: string, choices: string[], usual: string): string {
  const value = process.env[variable]?.toLowerCase() || usual;
  if (choices.includes(value)) return value;
  process.emitWarning(`${variable} is "${value}", so "${usual}" is used. Choose from ${choices.join(', ')}.`);
  return usual;
}

function openOutput(): NonNullable<typeof output> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a test never needs pino, and bundlers follow this
  const pino = require('pino') as typeof Pino;
  const isJson = choice('DIFFLOGTEST_LOG_FORMAT', ['text', 'json'], 'text') === 'json';
  const level = choice('DIFFLOGTEST_LOG_LEVEL', THRESHOLDS, 'info').replace('warning', 'warn');
  const destination = {
    [pino.symbols.needsMetadataGsym]: true,
    lastMsg: '',
    write: (line: string) => void process.stdout.write(isJson ? line : `${destination.lastMsg}\n`),
  };
  return { pino: pino({ level, customLevels: { success: 35 } }, destination), isJson };
}

const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** What JSON can hold stays JSON. The rest, which it would drop or flatten, is printed. */
function toJson(value: unknown, parents: unknown[] = []): unknown {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value;
  if (parents.includes(value) || !(Array.isArray(value) || isPlain(value))) return print(value);
  const convert = (item: unknown) => toJson(item, [...parents, value]);
  if (Array.isArray(value)) return value.map(convert);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, convert(item)]));
}

export function writeOutsideTests({ level, layOut, args, bindings }: Call): void {
  const { pino, isJson } = (output ??= openOutput());
  const name = PINO_LEVELS[level];
  if (!pino.isLevelEnabled(name)) return;
  try {
    if (!isJson || !args) return pino[name](layOut({}));
    const [first, ...rest] = args;
    if (first instanceof Error)
      return pino[name](
        { ...(toJson(bindings ?? {}) as object), err: first },
        formatMessage(rest.length > 0 ? rest : [first.message]),
      );
    const fields = toJson({ ...bindings, ...(isPlain(first) && first) }) as object;
    pino[name](fields, formatMessage(isPlain(first) ? rest : args));
  } catch (error) {
    // A value that cannot be printed must not stop an application.
    pino[name](entry(level.toUpperCase(), `A message could not be printed: ${messageOf(error)}`));
  }
}
