// Has pino write a line into our hands, and reads it.
import { isDeepStrictEqual } from 'node:util';
import { jsonOf } from '../../log/decode.js';
import { internal, isFields, parsePiece, variantOf, type Fields, type Pino } from './internals.js';
import { steadyBindings } from './varying.js';

/** What pino wrote, without the level, time, pid and host name. */
interface Written {
  bindings: Fields;
  fields: Fields;
  message: unknown;
}

export interface Line extends Written {
  logger: Pino;
  /** The object that pino took the fields from, after `mixin` and `formatters.log`. */
  object: Fields;
  /** Its values after the serializers, and before redaction and JSON. */
  sources: Fields;
}

/** Has pino write the fields and the message apart, since a line may have a key twice. */
function piecesOf(logger: Pino, given: unknown, message: unknown, level: number) {
  const asJson = internal(logger, 'asJson');
  const formatters = internal(logger, 'formatters');
  const object = formatters.log ? formatters.log(given as Fields) : (given as Fields);
  const values = { ...object };
  const sources = { ...values };

  const own = internal(logger, 'serializers');
  const serializers = Object.create(own) as typeof own;
  for (const [name, serializer] of Object.entries(own)) {
    const errorKey = internal(logger, 'errorKey');
    const keys = name === 'err' && !own[errorKey] ? [name, errorKey] : [name];
    serializers[name] = (value) => {
      const result = serializer.call(own, value);
      for (const key of keys) if (Object.hasOwn(values, key) && Object.is(values[key], value)) sources[key] = result;
      return result;
    };
  }
  const bare = { lsCache: { [level]: '' }, chindings: '', end: '', formatters: {} };
  const fields = asJson.call(variantOf(logger, { ...bare, serializers }), values, undefined, level, '');
  return { object, sources, fields, message: asJson.call(variantOf(logger, bare), {}, message, level, '') };
}

/** Applies what `hooks.streamWrite` did to a line, which it took as `before` and gave back as `after`. */
function revise(written: Written, before: Fields, after: Fields, messageKey: string): Written {
  const message = written.message === undefined ? {} : { [messageKey]: written.message };
  const kept = (part: Fields, later: Fields) =>
    Object.entries(part)
      .filter(([key]) => Object.hasOwn(after, key) && !Object.hasOwn(later, key))
      .map(([key, value]) => [key, isDeepStrictEqual(before[key], after[key]) ? value : after[key]] as const);
  const shown = { ...written.bindings, ...written.fields, ...message };
  const moved = Object.keys(before).filter((key) => !Object.hasOwn(shown, key) && !Object.hasOwn(after, key));
  const added = Object.entries(after).filter(
    ([key, value]) => !Object.hasOwn(before, key) && !moved.some((old) => before[old] === value),
  );
  return {
    bindings: Object.fromEntries(kept(written.bindings, { ...written.fields, ...message })),
    fields: Object.fromEntries([...kept(written.fields, message), ...added]),
    message: written.message === undefined ? undefined : after[messageKey],
  };
}

/** Runs pino's `write` on a variant of the logger that keeps the line. Undefined if nothing was written. */
export function takeLine(logger: Pino, write: (variant: Pino) => void): Line | undefined {
  const mixin = internal(logger, 'mixin');
  let made: (ReturnType<typeof piecesOf> & { text: string; time: string }) | undefined;
  let text = '';
  write(
    variantOf(logger, {
      mixin: mixin && ((object, level) => mixin(object, level, logger)),
      stream: { write: (final) => (text = typeof final === 'string' ? final : '') },
      asJson(object, message, level, time) {
        const pieces = piecesOf(logger, object, message, level);
        // A child with `customLevels` has no start for its parent's.
        const start = internal(logger, 'lsCache')[level] ?? `{"level":${level}`;
        const rest = internal(logger, 'chindings') + pieces.fields + pieces.message + internal(logger, 'end');
        made = { ...pieces, time, text: start + time + rest };
        return made.text;
      },
    }),
  );
  if (!made || text.trim() === '') return undefined;

  const messageKey = internal(logger, 'messageKey');
  const origin = { logger, object: made.object, sources: made.sources };
  const [bindings, fields] = [steadyBindings(logger), parsePiece(made.fields)];
  if (bindings && fields) {
    const written = { bindings, fields, message: parsePiece(made.message)?.[messageKey] };
    if (text === made.text) return { ...origin, ...written };
    const [before, after] = [jsonOf(made.text), jsonOf(text)];
    if (isFields(before) && isFields(after)) return { ...origin, ...revise(written, before, after, messageKey) };
  }
  // The line is not JSON, so it is shown as text.
  const message = text.replace(made.time, '').replace(/,"pid":\d+,"hostname":"[^"]*"/, '');
  return { logger, object: {}, sources: {}, bindings: {}, fields: {}, message: message.trimEnd() };
}
