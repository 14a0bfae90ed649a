// How a command, its output and its files read in a log.
import { isUtf8 } from 'node:buffer';
import { hash } from 'node:crypto';
import { NO_LINE_END } from '../../log/console-lines.js';

const PLAIN = /^(?:[\p{L}\p{N}_@%+=:,./-]|<WORKSPACE\w*>)+$/u;

export const quoted = (word: string): string => (PLAIN.test(word) ? word : JSON.stringify(word));

/** A single NUL separates the items of a text, as in `find -print0`. */
const isBinary = (bytes: Buffer) => bytes.includes(0) && (!isUtf8(bytes) || bytes.includes('\0\0'));

/** Every line is indented, so that none can pass for an entry. Different bytes never read the same. */
export function withContent(heading: string, bytes: Buffer): string {
  if (bytes.length === 0) return `${heading} (empty)`;
  if (isBinary(bytes)) return `${heading} (${bytes.length} bytes, SHA-256 ${hash('sha256', bytes).slice(0, 16)})`;
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  const text = bytes.toString(encoding);
  const isEnded = text.endsWith('\n');
  const lines = `\n${isEnded ? text.slice(0, -1) : text}`.replace(/\n(?=[^\n])/g, '\n  ');
  return `${heading}${encoding === 'utf8' ? '' : ' (read as Latin-1)'}${lines}${isEnded ? '' : NO_LINE_END}`;
}
