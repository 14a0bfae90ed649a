// What got, superagent, undici and Fastify's inject give, without their timings, options and connections.
import { isUtf8 } from 'node:buffer';
import { hasOwn } from './intrinsics.js';
import { addedKeys, messageHeaders, withoutBodyDigest } from './node-shapes.js';
import { type Asked, requestSlots } from './request-slots.js';
import { type Key, ownKeys, read, type Reader, type Shape } from './shape.js';

const GOT_FIELDS =
  /^(?:timings|request(?:Url)?|redirectUrls|isFromCache|ip|retryCount|ok|rawBody|trailers|allowHalfOpen)$/;
const GOT_ERROR_NOISE: Key[] = ['name', 'options', 'timings', 'request', 'response'];

interface GotOptions extends Pick<Asked, 'method' | 'url' | 'headers'> {
  body?: unknown;
}

interface GotResponse {
  statusCode: number;
  headers: object;
  body?: unknown;
  request: { options: GotOptions };
  redirectUrls: unknown[];
  retryCount: number;
  isFromCache: boolean;
}

interface SuperagentResponse {
  status: number;
  headers: object;
  text?: string;
  body: unknown;
  redirects?: unknown[];
  request: { method: string; url: string; header: Record<string, unknown>; _data?: unknown };
}

interface InjectedResponse {
  statusCode: number;
  headers: object;
  trailers: object;
  rawPayload: Buffer;
  raw: { req: Pick<Asked, 'method' | 'url'> };
}

function steadyHeaders(headers: object, showsBody: boolean): object {
  return Object.fromEntries(
    messageHeaders(Object.entries(headers)).map(([name, value]) => [
      name,
      showsBody && name === 'etag' ? withoutBodyDigest(String(value)) : value,
    ]),
  );
}

/** Leaves out what is zero, false or missing, as these are for most responses. */
const unusual = (fields: object) => Object.fromEntries(Object.entries(fields).filter(([, value]) => value));
const showing = (source: object, asked: Asked) => ({ source, keys: ownKeys(source), slots: requestSlots(asked) });
const askedOfGot = ({ method, url, headers, body }: GotOptions): Asked => ({ method, url, headers, data: body });

/** It has no class of its own: it is Node's message, or the stream that decompresses one. */
export function gotResponseShape(value: object): Shape | undefined {
  if (!hasOwn(value, 'redirectUrls') || !hasOwn(value, 'isFromCache') || !hasOwn(value, 'request')) return undefined;
  const { statusCode, headers, body, request, redirectUrls, retryCount, isFromCache } = value as GotResponse;
  const added = addedKeys(value).filter((key) => !GOT_FIELDS.test(key));
  const source = {
    statusCode,
    headers: steadyHeaders(headers, Boolean(body)),
    ...unusual({ redirects: redirectUrls.length, retryCount, isFromCache }),
    ...Object.fromEntries(added.map((key) => [key, read(value, key)])),
  };
  return { head: 'Response', ...showing(source, askedOfGot(request.options)) };
}

export function withoutGotOptions(error: object, shape: Shape): Shape {
  const { options, response } = error as { options?: GotOptions | null; response?: unknown };
  if (!shape.argument || typeof options !== 'object' || !options || !('throwHttpErrors' in options)) return shape;
  // Where nothing caused the error, got gives an empty object as its cause.
  const causes = (shape.slots ?? []).filter(
    ([name, held]) => name !== 'cause' || read(Object(held) as object, 'message'),
  );
  return {
    ...shape,
    keys: shape.keys.filter((key) => !GOT_ERROR_NOISE.includes(key) && read(error, key) !== undefined),
    slots: [
      ...(response ? [['response', response] as [string, unknown]] : requestSlots(askedOfGot(options))),
      ...causes,
    ],
  };
}

export const superagentResponse: Reader = (value) => {
  const { status, headers, text, body, redirects, request } = value as SuperagentResponse;
  const { method, url, header, _data: sent } = request;
  const source = {
    status,
    headers: steadyHeaders(headers, Boolean(text)),
    ...unusual({ redirects: redirects?.length }),
    ...(text === undefined ? { body } : { text }),
  };
  // The request keeps its fields as an object, whether it sent them as JSON or as a form.
  const hasFields = typeof sent === 'object' && !ArrayBuffer.isView(sent);
  const content = hasFields
    ? { data: JSON.stringify(sent), headers: { 'content-type': 'json' } }
    : { data: sent, headers: header };
  return showing(source, { method, url, ...content });
};

export function injectedShape(value: object): Shape {
  const { statusCode, headers, trailers, rawPayload, raw } = value as InjectedResponse;
  const source = {
    statusCode,
    headers: steadyHeaders(headers, rawPayload.length > 0),
    body: isUtf8(rawPayload) ? rawPayload.toString() : rawPayload,
    ...(ownKeys(trailers).length > 0 && { trailers }),
  };
  return { head: '', ...showing(source, { method: raw.req.method, url: raw.req.url }) };
}

export function undiciShape(value: object, shape: Shape): Shape {
  const { headers, body } = value as { headers: object; body?: { bodyUsed?: unknown } };
  if (typeof body?.bodyUsed !== 'boolean') return shape;
  const keys = shape.keys.filter((key) => (read(value, key) ?? undefined) !== undefined);
  return { ...shape, keys, source: { ...value, headers: steadyHeaders(headers, !body.bodyUsed) } };
}
