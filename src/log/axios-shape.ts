// axios's responses and errors, without their config.
import { withoutBodyDigest } from './node-shapes.js';
import { type Asked, requestSlots } from './request-slots.js';
import { type Key, read, type Shape } from './shape.js';

const RESPONSE_NOISE: Key[] = ['config', 'request', 'duration'];
const ERROR_NOISE: Key[] = [...RESPONSE_NOISE, 'isAxiosError', 'name', 'message'];

function withSteadyHeaders(response: object): object {
  const { headers, data } = response as { headers?: { etag?: unknown }; data?: unknown };
  if (typeof headers?.etag !== 'string' || data === '' || data === undefined) return response;
  const copy = Object.create(Object.getPrototypeOf(headers) as object | null) as object;
  return { ...response, headers: Object.assign(copy, headers, { etag: withoutBodyDigest(headers.etag) }) };
}

export function withoutAxiosConfig(value: object, shape: Shape): Shape {
  const given = read(value, 'config');
  if (typeof given !== 'object' || given === null || !('transformRequest' in given)) return shape;
  const isResponse = shape.head === '';
  return {
    ...shape,
    source: isResponse ? withSteadyHeaders(value) : shape.source,
    keys: shape.keys.filter((key) => !(isResponse ? RESPONSE_NOISE : ERROR_NOISE).includes(key)),
    slots: [...requestSlots(given as Asked, Boolean(read(value, 'response'))), ...(shape.slots ?? [])],
  };
}
