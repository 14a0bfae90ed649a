// A log and its attached files are judged, sent, accepted and kept as one, so they travel as one text: the log, then a
// mark and the files. Two bundles are equal only if all their parts are, and a log with no files is its own bundle.
// Only code that stores, compares or shows one takes it apart.
import { isUtf8 } from 'node:buffer';

/** By their paths below the log's folder of files. */
export type Files = Map<string, Buffer>;

/** No log holds it, since control characters are spelled out there. */
const MARK = '\0files\0';

export function bundle(log: string, files: Files): string {
  if (files.size === 0) return log;
  const parts = [...files].map(([name, bytes]) => `${name}\0${bytes.toString('base64')}`);
  return log + MARK + parts.sort().join('\0');
}

export const hasFiles = (text: string): boolean => text.includes(MARK);

/** The log alone. */
export function logIn(text: string): string {
  const end = text.indexOf(MARK);
  return end < 0 ? text : text.slice(0, end);
}

export function filesIn(text: string): Files {
  const files: Files = new Map();
  const parts = hasFiles(text) ? text.slice(logIn(text).length + MARK.length).split('\0') : [];
  for (let at = 0; at < parts.length; at += 2) files.set(parts[at] ?? '', Buffer.from(parts[at + 1] ?? '', 'base64'));
  return files;
}

/** Undefined unless the bytes are UTF-8 with no NUL. */
export const asText = (bytes: Buffer): string | undefined =>
  isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : undefined;

/** The log and the text of its files, to search in. */
export const allTextIn = (text: string): string =>
  [logIn(text), ...[...filesIn(text).values()].flatMap((bytes) => asText(bytes) ?? [])].join('\n');

/** Whether a name stays in the folder, and is none of the dotted files with which that folder instructs git. */
export const isStorable = (name: string): boolean =>
  name.split('/').every((part) => /^[^.\\:\p{Cc}][^\\:\p{Cc}]*$/u.test(part));
