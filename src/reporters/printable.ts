import { stripVTControlCharacters } from 'node:util';
import { spellOut } from '../log/escape.js';

/** Controls but tab and line feed, the characters that reorder or break a line, and those that XML forbids. */
const UNSAFE = /[^\P{Cc}\t\n]|[\p{Bidi_Control}\p{Zl}\p{Zp}\p{Cs}\ufffe\uffff]/gu;

/** Text of any number of lines that cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(UNSAFE, spellOut);
}

/** A name or path that also stays on its line. */
export function printableName(name: string): string {
  return printable(name).replace(/[\t\n]/g, spellOut);
}

/** What a program wrote for a terminal, without its colours. */
export function printableOutput(text: string): string {
  return printable(stripVTControlCharacters(text).replaceAll('\r\n', '\n'));
}
