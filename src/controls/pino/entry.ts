// Lays out a captured pino line as an entry of the log.
import { types } from 'node:util';
import { jsonOf } from '../../log/decode.js';
import type { PrintOptions } from '../../log/print-options.js';
import { messageEntry } from '../../runtime/logger.js';
import type { Level } from '../../runtime/verbosity.js';
import { internal, isFields, symbolOf, type Fields, type Pino, type Stringify } from './internals.js';
import type { Line } from './line.js';
import { isRecord, namesIn, shownFields, shownValue, type Place } from './values.js';
import { withoutLocalPeer, withoutResponseTime } from './varying.js';

interface Call {
  /** What pino made of the arguments. */
  object: unknown;
  message: unknown;
  /** Unknown if the method was made before pino was patched. */
  args: unknown[] | undefined;
}

const PLACEHOLDER = /%[sdifjoO%]/g;

const unlessEmpty = (fields: Fields) => (Object.keys(fields).length > 0 ? fields : undefined);

function placeIn(logger: Pino, stringify: Stringify): Place {
  const tryOut: Place['tryOut'] = (path, value) => {
    // What this hook would do to a value cannot be learnt without calling it on a line that was never logged.
    if (internal(logger, 'hooks').streamWrite) return undefined;
    const written = jsonOf(stringify(path.reduceRight((inner, key) => ({ [key]: inner }), value)));
    return path.reduce((inner, key) => (isFields(inner) ? inner[key] : undefined), written);
  };
  return { path: [], tryOut };
}

/** Writes fields with the redaction of each, and no serializer. */
function stringifyFields(logger: Pino): Stringify {
  const stringifiers = internal(logger, 'stringifiers');
  const wildcard = symbolOf(stringifiers, 'pino.wildcardFirst');
  const write = ([key, value]: [string, unknown]) => {
    const stringify = stringifiers[key] ?? (wildcard && stringifiers[wildcard]) ?? internal(logger, 'stringify');
    return `${JSON.stringify(key)}:${stringify(value, internal(logger, 'stringifySafe')) ?? 'null'}`;
  };
  return (fields) =>
    `{${Object.entries(fields as Fields)
      .map(write)
      .join()}}`;
}

/** Whether `String` loses nothing that the printer would show. */
function isAllText(value: unknown): boolean {
  if (Array.isArray(value)) return !value.some(isFields);
  if (value instanceof Error) return namesIn(value).length === 0;
  return !isFields(value) || types.isDate(value) || types.isRegExp(value) || value instanceof URL;
}

/** The values of a message's placeholders. Undefined unless pino put each of them into `text`. */
function interpolated(logger: Pino, template: string, given: unknown[], text: string): unknown[] | undefined {
  const { stringify } = internal(logger, 'formatOpts');
  const placeholders = template.match(PLACEHOLDER)?.filter((each) => each !== '%%') ?? [];
  const values: unknown[] = [];
  for (const [index, value] of given.slice(0, placeholders.length).entries()) {
    const isJson = isFields(value) && /[joO]/.test(placeholders[index] ?? '');
    const written = isJson ? stringify(value) : isAllText(value) ? String(value) : undefined;
    if (written === undefined || !text.includes(written)) return undefined;
    values.push(isJson ? shownValue(value, jsonOf(written), placeIn(logger, stringify)) : value);
  }
  return values.length > 0 ? values : undefined;
}

function messageAsCalled({ logger, message }: Line, call: Call, words: unknown[]): unknown[] {
  const [template, ...given] = words;
  if (template === undefined) return words.slice(0, 1);
  if (message === undefined) return [];
  if (typeof template !== 'string' || typeof message !== 'string' || message !== call.message)
    return [
      shownValue(
        call.message,
        message,
        placeIn(logger, () => undefined),
      ),
    ];
  const values = interpolated(logger, template, given, message);
  return values ? [(internal(logger, 'msgPrefix') ?? '') + template, ...values] : [message];
}

/** The arguments of the call, each with as much of it as pino let through. */
function asCalled(line: Line, call: Call): unknown[] {
  const { logger, object, sources } = line;
  const args = call.args ?? [call.object, call.message].filter((each) => each !== null && each !== undefined);
  const [first] = args;
  const nested = line.fields[internal(logger, 'nestedKey') ?? ''];
  const isNested = internal(logger, 'nestedKey') && isFields(nested) && Object.keys(line.fields).length === 1;
  const written = isNested ? nested : line.fields;
  const place = placeIn(logger, stringifyFields(logger));
  const fields = isRecord(object)
    ? shownFields(sources, written, place)
    : (shownValue(object, written, place) as Fields);
  const blank = args.length > 0 && (first === null || first === undefined) ? [first] : [];
  const words = args.slice(isFields(first) ? 1 : blank.length);
  // A message that the call did not give is an error's own, and is repeated only if nothing else is left to show.
  const isText = Object.keys(sources).length === 0 && words[0] === undefined && typeof line.message === 'string';
  const message = isText ? [line.message] : messageAsCalled(line, call, words);
  return [...(isFields(first) || unlessEmpty(fields) ? [fields] : []), ...blank, ...message];
}

/** The fields and the message, as pino wrote them. */
function asWritten({ logger, sources, fields, message }: Line, call: Call): unknown[] {
  const nestedKey = internal(logger, 'nestedKey');
  const steady = (part: Fields) => withoutResponseTime(withoutLocalPeer(part), call.object);
  const nested = nestedKey && fields[nestedKey];
  const shown = isFields(nested)
    ? shownFields({ [`${nestedKey}`]: sources }, { ...fields, [`${nestedKey}`]: steady(nested) }, { path: [] })
    : shownFields(sources, steady(fields), { path: [] });
  return [unlessEmpty(shown), message].filter((each) => each !== undefined);
}

export function lineEntry(level: Level, line: Line, call: Call, options: PrintOptions): string {
  return options.format?.keepsToPinosJson
    ? messageEntry(level, asWritten(line, call), unlessEmpty(withoutLocalPeer(line.bindings)), options)
    : messageEntry(level, asCalled(line, call), unlessEmpty(line.bindings), options);
}
