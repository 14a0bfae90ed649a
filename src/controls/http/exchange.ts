// A request and its answer, in a form that depends on neither the client nor the HAR file.
import { decodeWhole } from './codings.js';

export type HeaderList = [name: string, value: string][];

export interface Sent {
  method: string;
  url: string;
  headers: HeaderList;
  body: Buffer;
  /** In a recording, the variables that each hidden header came from. */
  origins?: Record<string, string[]>;
}

export interface Head {
  status: number;
  statusText: string;
  headers: HeaderList;
}

/** Its body is not compressed, whatever its headers say. */
export interface Answer extends Head {
  body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** An error as plain data. */
export interface Fault {
  name: string;
  message: string;
  fields?: Record<string, string | number | boolean>;
  cause?: Fault;
  errors?: Fault[];
}

export interface Exchange {
  request: Sent;
  head?: Head;
  chunks: Buffer[];
  /** `open`: the client left before the end. */
  end: 'complete' | 'open' | Fault;
  /** How many answers began before this one. */
  turn?: number;
}

/** Makes the real request. */
export type Send = (signal: AbortSignal) => Promise<Answer>;

/** Called as a request starts, which fixes its place in the log. `signal` says that the client has left. */
export type Ask = (request: Promise<Sent>, send: Send, signal: AbortSignal) => Promise<Answer>;

export const headerOf = (headers: HeaderList, name: string): string | undefined =>
  headers.find(([each]) => each.toLowerCase() === name)?.[1];

export const typeOf = ({ headers }: { headers: HeaderList }): string => headerOf(headers, 'content-type') ?? '';

export const boundaryOf = (type: string): string | undefined => /^multipart\/.*boundary="?([^";]+)/is.exec(type)?.[1];

const BOUNDARY = 'recorded-boundary';

/** Without what differs between two sendings of one request: the compression and the multipart boundary. */
export function steady(request: Sent): Sent {
  const url = request.url.replace(/#.*/s, '');
  const body = decodeWhole(request.body, headerOf(request.headers, 'content-encoding'));
  const boundary = boundaryOf(typeOf(request));
  if (boundary === undefined) return { ...request, url, body };
  return {
    ...request,
    url,
    headers: [['content-type', typeOf(request).replace(/(boundary="?)[^";]+/i, `$1${BOUNDARY}`)], ...request.headers],
    body: Buffer.from(body.toString('latin1').replaceAll(`--${boundary}`, `--${BOUNDARY}`), 'latin1'),
  };
}

export function faultOf(thrown: unknown): Fault {
  const error = Object(thrown) as Partial<AggregateError>;
  const fields = Object.entries(error).filter(
    ([key, value]) => key !== 'name' && key !== 'message' && ['string', 'number', 'boolean'].includes(typeof value),
  );
  return {
    name: error.name ?? 'Error',
    message: error.message ?? String(thrown),
    ...(fields.length > 0 && { fields: Object.fromEntries(fields) as Fault['fields'] }),
    ...(error.cause !== undefined && { cause: faultOf(error.cause) }),
    ...(Array.isArray(error.errors) && { errors: error.errors.map(faultOf) }),
  };
}

export function errorOf({ name, message, fields, cause, errors }: Fault): Error {
  const options = cause && { cause: errorOf(cause) };
  const error = errors
    ? new AggregateError(errors.map(errorOf), message, options)
    : new (name === 'TypeError' ? TypeError : Error)(message, options);
  return Object.assign(error, error.name === name ? {} : { name }, fields);
}
