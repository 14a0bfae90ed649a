// Node's handles lead to buffers, parsers and one another, so each shows only a few public properties.
import type { ClientRequest, IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { isPlatforms, sourceOf } from './class-source.js';
import { ALREADY_READ, streamContents } from './contents.js';
import { keys } from './intrinsics.js';
import { type Ancestor, className, read, type Reader, type ReaderTable } from './shape.js';

/** What Node and Express put on a request, a response or a stream. Other keys are the application's. */
const PLUMBING = new RegExp(
  '^(?:_.*|socket|client|req|res|next|route|baseUrl|httpVersion.*|complete|raw(?:Headers|Trailers)|aborted|upgrade|' +
    'joinDuplicateHeaders|url|method|status(?:Code|Message)|responseUrl|redirects|output(?:Data|Size)|writable|' +
    'destroyed|chunkedEncoding|(?:should|maxRequestsOnConnection).*|useChunkedEncodingByDefault|sendDate|' +
    'strictContentLength|finished|headers)$',
);
const STREAM_FIELDS = /^(?:_events|_eventsCount|_maxListeners|_readableState|_writableState|allowHalfOpen)$/;

const slotsOf = (value: object, names: string[]) => names.map((name): [string, unknown] => [name, read(value, name)]);
export const addedKeys = (value: object) =>
  keys(value).filter((key) => !PLUMBING.test(key) && typeof read(value, key) !== 'function');

/** The fields that a subclass names, and Node's classes do not. */
function subclassKeys(value: object, chain: Ancestor[]): string[] {
  const wordsOf = (classes: Ancestor[]) => new Set(classes.flatMap((each) => sourceOf(each).match(/[\w$]+/g) ?? []));
  const own = wordsOf(chain.filter((ancestor) => !isPlatforms(ancestor)));
  const nodes = own.size > 0 ? wordsOf(chain.filter(isPlatforms)) : own;
  return keys(value).filter((key) => own.has(key) && !nodes.has(key));
}

function handle(...names: string[]): Reader {
  return (value, chain) => ({ keys: subclassKeys(value, chain), slots: slotsOf(value, names) });
}

/** Without those about the connection, whose defaults differ between versions of Node. */
export function messageHeaders(headers: Iterable<[string, unknown]>): [string, unknown][] {
  return [...headers].filter(
    ([name, value]) => !(name === 'keep-alive' || (name === 'connection' && value === 'keep-alive')),
  );
}

/** Express's ETag is a hash of the body, so it varies with each time or id that the rules hide in the body beside it. */
export const withoutBodyDigest = (etag: string): string =>
  etag.replace(/^((?:W\/)?")[\da-f]+-[\w+/]{27}"$/, '$1<BODY_DIGEST>"');

const headersOf = (headers: object): [string, unknown] => [
  'headers',
  Object.fromEntries(messageHeaders(Object.entries(headers))),
];

/** Reading a stream that has a reader would take its items away. */
const hasReader = (stream: Readable) =>
  stream.readableFlowing === true || stream.readableEnded || stream.listenerCount('readable') > 0;

const incoming: Reader = (value) => {
  const message = value as IncomingMessage;
  const shapeWith = (headers: object) => ({
    head: 'IncomingMessage',
    keys: addedKeys(value),
    slots: [...slotsOf(value, message.method ? ['method', 'url'] : ['statusCode']), headersOf(headers)],
  });
  const { 'content-length': length = '0', 'transfer-encoding': encoding, etag } = message.headers;
  const hasBody = message.method ? length !== '0' || encoding !== undefined : Boolean(message.statusCode);
  if (!hasBody || hasReader(message) || message.destroyed) return shapeWith(message.headers);
  const headers = { ...message.headers, ...(etag && { etag: withoutBodyDigest(etag) }) };
  return { ...shapeWith(headers), later: streamContents(message, 'body') };
};

const serverResponse: Reader = (value) => ({
  head: 'ServerResponse',
  keys: addedKeys(value),
  slots: [...slotsOf(value, ['statusCode', 'writableEnded']), headersOf((value as ServerResponse).getHeaders())],
});

const clientRequest: Reader = (value) => ({
  slots: [...slotsOf(value, ['method', 'path']), headersOf((value as ClientRequest).getHeaders())],
});

function streamKeys(value: object, chain: Ancestor[]): string[] {
  const isBare = /^(?:Readable|Writable|Duplex|Transform|PassThrough)$/.test(chain.find(isPlatforms)?.name ?? '');
  if (!isBare) return [...subclassKeys(value, chain), ...keys(value).filter((key) => key === 'path')];
  return keys(value).filter((key) => !STREAM_FIELDS.test(key) && typeof read(value, key) !== 'function');
}

const writable: Reader = (value, chain) => ({
  keys: streamKeys(value, chain),
  slots: slotsOf(value, ['writableEnded']),
});

const readable: Reader = (value, chain) => {
  const stream = value as Readable;
  const shape = { keys: streamKeys(value, chain) };
  if (read(value, 'fd') === 0 || className(chain) === 'ReadableWorkerStdio') return shape;
  return hasReader(stream) ? { ...shape, members: [ALREADY_READ] } : { ...shape, later: streamContents(stream) };
};

export const transform = (value: object) => ({ slots: slotsOf(value, ['readable']) });

const digest: Reader = () => ({ unseen: { what: 'the state of a hash', remedy: 'Call its digest().' } });

export const NODE_READERS: ReaderTable = [
  ['Hash', '_transform', digest],
  ['Hmac', '_transform', digest],
  ['IncomingMessage', '_dump', incoming],
  ['ServerResponse', 'assignSocket', serverResponse],
  ['ClientRequest', 'onSocket', clientRequest],
  ['Http2ServerRequest', 'stream', handle('method', 'url')],
  ['Http2ServerResponse', 'stream', handle('statusCode', 'writableEnded')],
  ['Http2Session', 'goaway', handle('destroyed')],
  ['Http2Stream', 'sentHeaders', handle('destroyed')],
  ['Server', '_listen2', handle('listening')],
  ['Socket', '_getpeername', handle('destroyed')],
  ['Socket', 'addSourceSpecificMembership', handle()],
  ['Agent', 'keepSocketAlive', handle('keepAlive', 'maxSockets')],
  ['ChildProcess', 'spawnargs', handle('spawnargs', 'exitCode', 'signalCode')],
  ['Worker', 'getHeapSnapshot', handle()],
  ['MessagePort', 'postMessage', handle()],
  ['FileHandle', 'getAsyncId', handle()],
  // Unlike the other web streams, these have no tag.
  ['TextEncoderStream', 'readable', transform],
  ['TextDecoderStream', 'readable', transform],
  ['CompressionStream', 'readable', transform],
  ['DecompressionStream', 'readable', transform],
  ['Readable', '_readableState', readable],
  ['Writable', '_writableState', writable],
];
