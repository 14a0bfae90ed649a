import { quoteForRegExp } from './text.js';

/** The attached file that holds a test's recorded requests. */
export const HAR_FILE = 'http.har';

/** Where a test with `recordHttp` gets its answers. */
export type Recording =
  | { mode: 'record' }
  /** `file` is for messages. */
  | { mode: 'replay'; file: string; base64: string }
  /** There is no recording, and none may be made. */
  | { mode: 'refuse'; why: string };

/** Stands for a credential. It needs no escape in a URL, a cookie or JSON, so that code can send it back. */
export const REDACTED = 'REDACTED';

/** Stands for one that a server gave. A replay gives the code this text, so these can be told apart on every machine. */
export const ISSUED = /REDACTED_\d+/g;

/** Credentials, each with what stands for it. */
export type Hidden = [credential: string, standIn: string][];

/** A short one could be part of another word by chance, so it counts only as a whole word. */
const patternOf = (text: string) =>
  text.length < 8 ? `(?<![\\w-])${quoteForRegExp(text)}(?![\\w-])` : quoteForRegExp(text);

export function without(hidden: Hidden, text: string): string {
  const present = new Map(hidden.filter(([credential]) => text.includes(credential)));
  if (present.size === 0) return text;
  const longestFirst = [...present.keys()].sort((a, b) => b.length - a.length);
  return text.replace(new RegExp(longestFirst.map(patternOf).join('|'), 'g'), (found) => present.get(found) ?? found);
}
