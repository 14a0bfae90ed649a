// Where the shared logger's lines go while no test is running.
import { messageOf } from '../model/user-error.js';
import { choice, isWanted, RANKS, type Call } from './application-call.js';
import { entry, formatMessage, print } from './layout.js';
import { jsonLine } from './json-line.js';

let isJson: boolean | undefined;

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

function contentsOf({ layOut, args, bindings }: Call): [message: string, fields?: object] {
  if (!isJson || !args) return [layOut({})];
  const [first, ...rest] = args;
  if (first instanceof Error)
    return [
      formatMessage(rest.length > 0 ? rest : [first.message]),
      { ...(toJson(bindings ?? {}) as object), err: first },
    ];
  const fields = toJson({ ...bindings, ...(isPlain(first) && first) }) as object;
  return [formatMessage(isPlain(first) ? rest : args), fields];
}

export function writeOutsideTests(call: Call): void {
  isJson ??= choice('DIFFLOGTEST_LOG_FORMAT', ['text', 'json'], 'text') === 'json';
  if (!isWanted(call.level)) return;
  const write = (message: string, fields?: object) =>
    void process.stdout.write(`${isJson ? jsonLine(RANKS[call.level], message, fields) : message}\n`);
  try {
    write(...contentsOf(call));
  } catch (error) {
    // A value that cannot be printed must not stop an application.
    write(entry(call.level.toUpperCase(), `A message could not be printed: ${messageOf(error)}`));
  }
}
