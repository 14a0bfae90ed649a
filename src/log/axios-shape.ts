// axios's responses and errors hold the whole config, with its credentials. Only what was asked of the server is shown.
import { namedSecrets } from '../../replacements/secrets.js';
import { withoutBodyDigest } from './node-shapes.js';
import { type Key, read, Remark, type Shape } from './shape.js';

const RESPONSE_NOISE: Key[] = ['config', 'request', 'duration'];
const ERROR_NOISE: Key[] = [...RESPONSE_NOISE, 'isAxiosError', 'name', 'message'];
const HIDDEN = new Remark('hidden');

interface Config {
  method?: string;
  baseURL?: string;
  url?: string | URL;
  params?: unknown;
  data?: unknown;
  headers?: Record<string, unknown>;
}

function addressOf({ baseURL = '', url: given = '' }: Config): string {
  const url = given.toString();
  const isWhole = baseURL === '' || /^(?:\w+:)?\/\//.test(url);
  const address = isWhole ? url : `${baseURL.replace(/\/$/, '')}/${url.replace(/^\//, '')}`;
  return address.replace(/\/\/[^/]*@/, '//');
}

/** A form names a nested field `user[password]`. */
function isCredential(field: string): boolean {
  const name = field.replace(/(?:\[\d*)?\]$/, '');
  return /token$/i.test(name) || namedSecrets().some(({ pattern }) => new RegExp(pattern).test(`${name}=x`));
}

const masked = (name: string, value: unknown) => (isCredential(name) ? HIDDEN : value);
const formFields = (form: URLSearchParams) => [...form].map(([name, text]) => ({ [name]: masked(name, text) }));

function jsonFields(text: () => string): unknown {
  try {
    return JSON.parse(text(), masked);
  } catch {
    return new Remark('not JSON');
  }
}

function paramsOf({ params }: Config): unknown {
  if (typeof params !== 'object' || params === null) return undefined;
  if (read(params, Symbol.toStringTag) === 'URLSearchParams') return formFields(params as URLSearchParams);
  return jsonFields(() => JSON.stringify(params, (_, held: unknown) => (typeof held === 'bigint' ? `${held}` : held)));
}

/** Only JSON and forms: in any other body, a credential cannot be told from the rest. */
function bodyOf({ data, headers }: Config): unknown {
  if (typeof data !== 'string') return undefined;
  const type = String(Object.entries(headers ?? {}).find(([name]) => /^content-type$/i.test(name))?.[1]);
  if (type.includes('json')) return jsonFields(() => data);
  return type.includes('urlencoded') && data.includes('=') ? formFields(new URLSearchParams(data)) : undefined;
}

function withSteadyHeaders(response: object): object {
  const { headers, data } = response as { headers?: { etag?: unknown }; data?: unknown };
  if (typeof headers?.etag !== 'string' || data === '' || data === undefined) return response;
  const copy = Object.create(Object.getPrototypeOf(headers) as object | null) as object;
  return { ...response, headers: Object.assign(copy, headers, { etag: withoutBodyDigest(headers.etag) }) };
}

export function withoutAxiosConfig(value: object, shape: Shape): Shape {
  const given = read(value, 'config');
  if (typeof given !== 'object' || given === null || !('transformRequest' in given)) return shape;
  const config = given as Config;
  const isResponse = shape.head === '';
  const slots: [string, unknown][] = [['request', `${(config.method ?? 'get').toUpperCase()} ${addressOf(config)}`]];
  // An error's response shows these already.
  if (!read(value, 'response')) slots.push(['params', paramsOf(config)], ['sent', bodyOf(config)]);
  return {
    ...shape,
    source: isResponse ? withSteadyHeaders(value) : shape.source,
    keys: shape.keys.filter((key) => !(isResponse ? RESPONSE_NOISE : ERROR_NOISE).includes(key)),
    slots: [...slots.filter(([, held]) => held !== undefined), ...(shape.slots ?? [])],
  };
}
