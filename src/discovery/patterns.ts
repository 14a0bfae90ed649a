// The include and exclude patterns for names and files.
import { createRequire } from 'node:module';
import path from 'node:path';
import type Picomatch from 'picomatch';

/**
 * picomatch reads brackets, braces and `!` as syntax, and gives slashes, dots and line ends a meaning that no escape
 * takes away. Moved to the private use area, on both sides, they are all plain letters to it.
 */
function plain(text: string): string {
  return text
    .normalize()
    .replace(/[^\w\x80-\u2027\u202a-\uffff]/g, (sign) => String.fromCharCode(0xe000 + (sign.charCodeAt(0) & 0xff)));
}

/** Whether any of the patterns occurs in a text. Only `*` is special. */
export function nameMatcher(patterns: string[]): (text: string) => boolean {
  if (patterns.length === 0) return () => false;
  const picomatch = createRequire(import.meta.filename)('#lib/picomatch') as typeof Picomatch;
  const isMatch = picomatch(
    patterns.map((pattern) => `*${pattern.split('*').map(plain).join('*')}*`.replace(/\*+/g, '*')),
  );
  return (text) => isMatch(plain(text));
}

/** The same for a path from the root, for which a pattern may use the system's separator or start with `./`. */
export function fileMatcher(patterns: string[]): (file: string) => boolean {
  const portable = patterns.map((pattern) => pattern.replaceAll(path.sep, '/'));
  const anywhere = nameMatcher(portable);
  const fromRoot = nameMatcher(portable.filter((pattern) => pattern.startsWith('./')));
  return (file) => anywhere(file) || fromRoot(`./${file}`);
}
