// pino's serializers write an error as `{ type, message, stack }`. A log shows it as an error, without the trace.
import { types } from 'node:util';
import { isFields, symbolOf, type Fields } from './internals.js';

/** The error that one of pino's serializers made this value from. */
export function rawErrorOf(value: unknown): Fields | undefined {
  if (!isFields(value) || !('aggregateErrors' in value)) return undefined;
  const key = symbolOf(value, 'pino-raw-err-ref');
  const raw: unknown = key && Reflect.get(value, key);
  return isFields(raw) ? raw : undefined;
}

/** The causes whose messages pino has joined to the error's own. Undefined if `written` is some other text. */
export function causesOf(raw: Fields, written: unknown): Fields[] | undefined {
  const chain = [raw];
  for (let { cause } = raw; chain.map(({ message }) => message).join(': ') !== written; { cause } = cause) {
    if (!isFields(cause) || typeof cause.message !== 'string' || chain.includes(cause)) return undefined;
    chain.push(cause);
  }
  return chain.slice(1);
}

/** An error of a class that has only its name, so that the printer can find nothing else in it. */
function bareError(type: string, message: unknown, cause: object | undefined): object {
  const Bare = Object.defineProperty(class extends Error {}, 'name', { value: type });
  const error = Object.create(type === 'Error' ? Error.prototype : Bare.prototype) as object;
  return Object.defineProperties(error, { message: { value: message }, ...(cause && { cause: { value: cause } }) });
}

/** Makes an error from the fields that pino wrote for `raw`. */
export function errorLike(raw: Fields, written: Fields): object {
  const { type, message, ...fields } = written;
  const hasTrace = typeof fields.stack === 'string' && (fields.stack === '' || fields.stack.includes('\n'));
  if (hasTrace) delete fields.stack;
  const isError = types.isNativeError(raw) || raw instanceof Error;
  if (!isError || typeof type !== 'string' || message === undefined)
    return { ...(type !== undefined && { type }), ...(message !== undefined && { message }), ...fields };
  // Only the trace names the class of a cause.
  const causes = hasTrace ? causesOf(raw, message) : undefined;
  const cause = causes?.reduceRight<object | undefined>(
    (inner, each) => bareError(typeof each.name === 'string' ? each.name : 'Error', each.message, inner),
    undefined,
  );
  const error = bareError(type, causes ? raw.message : message, cause);
  return Object.defineProperties(error, Object.getOwnPropertyDescriptors(fields));
}
