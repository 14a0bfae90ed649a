// Whether a request is a recorded one, and if not, how it differs.
import { REDACTED } from '../../model/recording.js';
import { byName, valueOf } from './bodies.js';
import { typeOf, type Sent } from './exchange.js';

/** Each leaf of a request by its path, such as `body.items[0].id`, so that the order of keys has no say. */
export type Fields = Map<string, string>;

const HIDDEN = `"${REDACTED}"`;
const OWN_CREDENTIAL = new RegExp(`${REDACTED}(?!_\\d)`);
const SHOWN_FIELDS = 20;
const SHOWN_LENGTH = 120;

function addLeaves(fields: Fields, path: string, value: unknown): void {
  if (Buffer.isBuffer(value)) return void fields.set(path, `bytes ${JSON.stringify(value.toString('latin1'))}`);
  if (typeof value !== 'object' || value === null)
    return void fields.set(path, typeof value === 'string' ? JSON.stringify(value) : String(value));
  const entries = Object.entries(value);
  if (entries.length === 0) fields.set(path, JSON.stringify(value));
  for (const [key, each] of entries) {
    const step = Array.isArray(value) ? `[${key}]` : /^[\w-]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
    addLeaves(fields, path + step, each);
  }
}

export function fieldsOf(request: Sent): Fields {
  const url = new URL(request.url);
  const fields: Fields = new Map([
    ['method', request.method],
    ['url', url.origin + url.pathname],
  ]);
  if (url.searchParams.size > 0) addLeaves(fields, 'query', byName(url.searchParams));
  if (request.body.length > 0) addLeaves(fields, 'body', valueOf(request.body, typeOf(request)));
  return fields;
}

/** Anything may stand where a credential of the machine was, or nothing. One that a server gave must come back. */
function fits(path: string, recorded: string | undefined, actual: string | undefined): boolean {
  if (recorded === actual || recorded === HIDDEN) return true;
  if (recorded === undefined || actual === undefined) return false;
  if (path === 'url' && recorded.split('/').length !== actual.split('/').length) return false;
  const [first = '', ...others] = recorded.split(OWN_CREDENTIAL);
  const last = others.pop();
  if (last === undefined || !actual.startsWith(first)) return false;
  let at = first.length;
  for (const piece of others) {
    at = actual.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return actual.slice(at).endsWith(last);
}

/** An object is left empty when all that it held was a credential which this machine lacks. */
const isEmptied = (path: string, recorded: Fields, actual: Fields) =>
  actual.get(path) === '{}' && [...recorded.keys()].some((each) => each.startsWith(`${path}.`));

function differingPaths(recorded: Fields, actual: Fields): string[] {
  return [...new Set([...recorded.keys(), ...actual.keys()])].filter(
    (path) => !fits(path, recorded.get(path), actual.get(path)) && !isEmptied(path, recorded, actual),
  );
}

export const isMatch = (recorded: Fields, actual: Fields): boolean =>
  ['method', 'url'].every((path) => fits(path, recorded.get(path), actual.get(path))) &&
  differingPaths(recorded, actual).length === 0;

function commonStart(a = '', b = ''): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at;
}

/** The address counts for more than all the fields. */
export function distance(recorded: Fields, actual: Fields): number {
  const paths = differingPaths(recorded, actual);
  const url = actual.get('url') ?? '';
  const ofUrl = paths.includes('url') ? 2 + url.length - commonStart(url, recorded.get('url')) : 0;
  return ofUrl + Number(paths.includes('method')) + paths.length / (paths.length + 1);
}

/** Lines as in a diff. A long value is shown from just before its first difference. */
export function describeDifference(recorded: Fields, actual: Fields): string[] {
  const paths = differingPaths(recorded, actual);
  const lines = paths.slice(0, SHOWN_FIELDS).flatMap((path) => {
    const values = [recorded.get(path), actual.get(path)];
    const same = commonStart(...values);
    const from = same > SHOWN_LENGTH - 20 ? same - 40 : 0;
    const cut = (text: string) =>
      (from > 0 ? '…' : '') + text.slice(from, from + SHOWN_LENGTH) + (text.length > from + SHOWN_LENGTH ? '…' : '');
    return values.flatMap((value, side) => (value === undefined ? [] : `${side ? '+' : '-'} ${path}: ${cut(value)}`));
  });
  return paths.length > SHOWN_FIELDS ? [...lines, `and ${paths.length - SHOWN_FIELDS} more fields`] : lines;
}
