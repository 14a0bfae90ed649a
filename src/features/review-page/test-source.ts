import { readFileSync } from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../log/decode.js';
import type { Test } from '../../model/test.js';
import { codeOf } from '../../model/user-error.js';
import type { Context } from './protocol.js';

const MAX_LINES = 300;
const MAX_LINE_LENGTH = 1000;

function linesIn(file: string): string[] {
  try {
    // The parser, which numbered the test's lines, ends one at each of these.
    return decodeText(readFileSync(file)).split(/[\n\u2028\u2029]/);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}

/** Reads each file once. A test whose file has gone since it was found has no source. */
export function sourceReader(root: string): (test: Pick<Test, 'file' | 'line' | 'endLine'>) => Context['source'] {
  const files = new Map<string, string[]>();
  return ({ file, line, endLine }) => {
    const all = files.get(file) ?? linesIn(path.join(root, file));
    files.set(file, all);
    const own = all.slice(line - 1, endLine);
    if (own.length === 0) return undefined;
    const shown = own
      .slice(0, MAX_LINES)
      .map((text) => (text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}…` : text));
    return { line, text: shown.join('\n'), linesLeftOut: own.length - shown.length };
  };
}
