// Reads a body by its format, for matching and for the log.
import { asText } from '../../log/bundle.js';
import { addTo } from '../../model/add-to.js';
import { boundaryOf } from './exchange.js';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** A whole number that a double cannot hold, such as an id, keeps its digits. */
function parseJson(text: string): unknown {
  const isLong = (token: string) => /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  const exact = text.replace(STRING_OR_NUMBER, (token) => (isLong(token) ? `"\\u0000${token}"` : token));
  if (exact === text) return JSON.parse(text);
  return JSON.parse(exact, (_, value: unknown) =>
    typeof value === 'string' && value.startsWith('\0') && isLong(value.slice(1)) ? BigInt(value.slice(1)) : value,
  );
}

/** A name that occurs several times has a list. */
export function byName<Value>(pairs: Iterable<[string, Value]>): Record<string, Value | Value[]> {
  const lists = new Map<string, Value[]>();
  for (const [name, value] of pairs) addTo(lists, name, value);
  return Object.fromEntries([...lists].map(([name, list]) => [name, list.length > 1 ? list : (list[0] as Value)]));
}

function partOf(part: string): [string, unknown] {
  const end = part.indexOf('\r\n\r\n');
  const head = Buffer.from(part.slice(0, end), 'latin1').toString();
  const bytes = Buffer.from(part.slice(end + 4), 'latin1');
  const [name = '', filename, type] = [/; name="(.*?)"/, /; filename="(.*?)"/, /^content-type: *(.*)/im].map(
    (pattern) => pattern.exec(head)?.[1],
  );
  const content = valueOf(bytes, type ?? 'text/plain');
  return [name, filename === undefined ? content : { filename, type, content }];
}

/** JSON's value, the fields of a form, a text, or else the bytes. */
export function valueOf(body: Buffer, type: string): unknown {
  const boundary = boundaryOf(type);
  const parts = boundary === undefined ? [] : `\r\n${body.toString('latin1')}`.split(`\r\n--${boundary}`).slice(1);
  if (parts.length > 1 && parts.pop()?.startsWith('--')) return byName(parts.map(partOf));
  const text = asText(body);
  if (text === undefined) return body;
  if (!/^\s*[[{]/.test(text)) return /urlencoded/i.test(type) ? byName(new URLSearchParams(text)) : text;
  try {
    return parseJson(text);
  } catch {
    // It only began like JSON.
    return text;
  }
}
