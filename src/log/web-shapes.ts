// The web's classes that hold a body. Like those of platform-shapes.ts, they are known by their tag.
import { ALREADY_READ, blobContents, bodyContents, promiseContents, streamContents } from './contents.js';
import { messageHeaders, transform, withoutBodyDigest } from './node-shapes.js';
import { read, type Shape } from './shape.js';

/** A `FormData` body gets a random boundary. */
const FORM_BOUNDARY = /^(multipart\/form-data); boundary=-+formdata-undici-\d+$/;

const READ_BODY = {
  what: 'a body that was already read',
  remedy: 'Read a clone() of it, or use the status and what you read in its place.',
};

function message(value: object, { slots = [] }: Shape): Partial<Shape> {
  const { body, bodyUsed, headers: given } = value as Response;
  // Another library's class of this name, whose body is no web stream.
  if (body && typeof read(body, 'getReader') !== 'function') return {};
  const headers = new Headers();
  for (const [name, text] of read(value, 'type') === 'basic' ? messageHeaders(given) : given) {
    headers.append(name, (text as string).replace(FORM_BOUNDARY, '$1'));
  }
  const head: [string, unknown][] = [...slots.slice(0, -2), ['headers', headers]];
  if (!body) return { slots: [...head, ['body', body]] };
  if (bodyUsed || body.locked) return { slots: [...head, ['body', ALREADY_READ]], unseen: READ_BODY };
  const etag = headers.get('etag');
  if (etag) headers.set('etag', withoutBodyDigest(etag));
  return { slots: head, later: bodyContents(value as Response, FORM_BOUNDARY.test(given.get('content-type') ?? '')) };
}

function blob(value: object): Partial<Shape> {
  if (read(value, 'size') === 0) return {};
  if ('stream' in value) return { later: blobContents(value as Blob) };
  return { unseen: { what: "the bytes of jsdom's blob", remedy: 'Read them with a FileReader.' } };
}

const stream = (value: object) =>
  (value as ReadableStream).locked ? { members: [ALREADY_READ] } : { later: streamContents(value as ReadableStream) };

/** What each adds to the shape that `platformShape` gave it. */
export const WEB_CONTENTS = new Map<string | undefined, (value: object, shape: Shape) => Partial<Shape>>([
  ['Request', message],
  ['Response', message],
  ['Blob', blob],
  ['File', blob],
  ['ReadableStream', stream],
  ['WritableStream', () => ({})],
  ['TransformStream', transform],
  ['Promise', (value) => ({ later: promiseContents(value as Promise<unknown>) })],
]);
