// An HTTP client's result holds its whole configuration, with credentials. Only what was asked of the server is shown.
import { namedSecrets } from '../../replacements/secrets.js';
import { read, Remark } from './shape.js';

const HIDDEN = new Remark('hidden');

/** A request, in the terms of axios's config. */
export interface Asked {
  method?: string;
  baseURL?: string;
  url?: string | URL;
  params?: unknown;
  data?: unknown;
  headers?: Record<string, unknown>;
}

function addressOf({ baseURL = '', url: given = '' }: Asked): string {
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

function paramsOf({ params }: Asked): unknown {
  if (typeof params !== 'object' || params === null) return undefined;
  if (read(params, Symbol.toStringTag) === 'URLSearchParams') return formFields(params as URLSearchParams);
  return jsonFields(() => JSON.stringify(params, (_, held: unknown) => (typeof held === 'bigint' ? `${held}` : held)));
}

/** Only JSON and forms: in any other body, a credential cannot be told from the rest. */
function bodyOf({ data, headers }: Asked): unknown {
  if (typeof data !== 'string') return undefined;
  const type = String(Object.entries(headers ?? {}).find(([name]) => /^content-type$/i.test(name))?.[1]);
  if (type.includes('json')) return jsonFields(() => data);
  return type.includes('urlencoded') && data.includes('=') ? formFields(new URLSearchParams(data)) : undefined;
}

/** An error that has a response needs only the address, since the response shows the rest. */
export function requestSlots(asked: Asked, isBrief = false): [string, unknown][] {
  const slots: [string, unknown][] = [['request', `${(asked.method ?? 'get').toUpperCase()} ${addressOf(asked)}`]];
  if (!isBrief) slots.push(['params', paramsOf(asked)], ['sent', bodyOf(asked)]);
  return slots.filter(([, held]) => held !== undefined);
}
