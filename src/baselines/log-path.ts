import { createHash } from 'node:crypto';
import path from 'node:path';
import type { Test } from '../model/test.js';
import { UserError } from '../model/user-error.js';

/** Holds the logs of tests that run inside other runners, so no source folder may map to it. */
export const ADAPTERS_FOLDER = '@adapters';

const MAX_FOLDER_BYTES = 255;
/** Leaves room for the longest suffix, and for the folders within the 260 characters of a Windows path. */
const MAX_NAME_BYTES = 120;
const MAX_VARIANT_BYTES = 60;

/** What Windows forbids, what macOS ignores or refuses, the escape sign, and the ends that get hidden or trimmed. */
const UNPORTABLE =
  /[<>:"/\\|?*%\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}\u200b-\u200f\u2028-\u202e\u2060-\u206f\ufeff]|^[. ]|[. ]$/gu;
/** Windows devices, whatever their extension, and the short name of `.git`. */
const RESERVED = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9\xb9\xb2\xb3]|git~1) *(\.|$)/i;

function percentEncode(character: string): string {
  const code = character.charCodeAt(0);
  // Buffer would turn every lone surrogate into the same replacement character.
  const bytes = character.isWellFormed()
    ? [...Buffer.from(character)]
    : [0xe0 | (code >> 12), 0x80 | ((code >> 6) & 0x3f), 0x80 | (code & 0x3f)];
  return bytes.map((byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`).join('');
}

const encodeFirst = (name: string): string => percentEncode(name.charAt(0)) + name.slice(1);

const digestOf = (name: string): string => `%~${createHash('sha256').update(name).digest('hex').slice(0, 16)}`;

/** `%` before anything but two hex digits comes from no escape, so a shortened or empty name is no other's. */
function portableName(name: string, maxBytes: number, escapeMore = (escaped: string) => escaped): string {
  const escaped = escapeMore(name.normalize('NFC').replace(UNPORTABLE, percentEncode));
  const portable = RESERVED.test(escaped) ? encodeFirst(escaped) : escaped;
  if (Buffer.byteLength(portable) <= maxBytes) return portable || '%';

  const suffix = digestOf(portable);
  const { read } = new TextEncoder().encodeInto(portable, new Uint8Array(maxBytes - suffix.length));
  return portable.slice(0, read).replace(/%.?$/, '') + suffix;
}

/** The counterpart, inside the logs folder, of a folder of the project. */
export function mirrorOf(folder: string): string {
  const names = folder.split('/').map((name) => portableName(name, MAX_FOLDER_BYTES));
  const mirror = names.join('/');
  return names[0]?.toLowerCase() === ADAPTERS_FOLDER ? encodeFirst(mirror) : mirror;
}

/** The folder that holds the logs of a source file. */
export function logFolderOf(file: string): string {
  return mirrorOf(file.slice(0, file.length - path.posix.extname(file).length));
}

/** Where a test's log is inside the logs folder, with forward slashes. The same on every system. */
export function logPathOf(test: { file: string; name: string }): string {
  return `${logFolderOf(test.file)}/${portableName(test.name, MAX_NAME_BYTES)}.txt`;
}

/** A log's path without its extension and its variant. */
export const stemOf = (logPath: string): string => logPath.replace(/(?:@[^@/]*)?\.txt$/, '');

/** `@` is kept for variants. A function's own name may hold one, since the first release wrote it as it is. */
const withoutAt = (name: string, maxBytes: number): string =>
  portableName(name, maxBytes, (escaped) => escaped.replaceAll('@', '%40'));

/** Gives the log of a function that has a variant, or of one of its cases, which have these `names`. */
export function logPathsUnder(own: string, names: string[], variant?: string): (name?: string) => string {
  const stem = own.slice(0, -'.txt'.length);
  const end = `${variant === undefined ? '' : `@${withoutAt(variant, MAX_VARIANT_BYTES)}`}.txt`;
  const counts = new Map<string, number>();
  for (const folded of names.map(foldPath)) counts.set(folded, (counts.get(folded) ?? 0) + 1);
  return (name) => {
    if (name === undefined) return stem + end;
    // Of names that differ only in case, all but the one in lower case get a digest.
    const folded = foldPath(name);
    const isPlain = counts.get(folded) === 1 || folded.toLowerCase() === name.normalize('NFD');
    return `${stem}/${withoutAt(name, MAX_NAME_BYTES)}${isPlain ? '' : digestOf(name.normalize())}${end}`;
  };
}

/** The folder that holds the adapters' logs for a test file, or for the files in a folder. */
export function adapterFolderOf(file: string): string {
  return file === '' ? ADAPTERS_FOLDER : `${ADAPTERS_FOLDER}/${mirrorOf(file)}`;
}

export function adapterLogPathOf(file: string, title: string): string {
  return `${adapterFolderOf(file)}/${portableName(title, MAX_NAME_BYTES)}.txt`;
}

/** Equal for paths that some file system takes for the same one. */
export function foldPath(logPath: string): string {
  return logPath.normalize('NFD').toLowerCase().toUpperCase().normalize('NFD');
}

/** A test whose baseline is in the logs folder. */
export type LoggedTest = Test & { logPath: string };

const placeOf = (test: LoggedTest): string => `${test.id} (line ${test.line})`;

export function assertDistinctPaths(tests: LoggedTest[]): void {
  const owners = new Map<string, LoggedTest>();
  for (const test of tests) {
    const { logPath } = test;
    const other = owners.get(foldPath(logPath));
    if (other) {
      const where = other.logPath === logPath ? '' : ' on systems that ignore letter case';
      throw new UserError(
        `${placeOf(other)} and ${placeOf(test)} would share the log ${logPath}${where}. ` +
          'Rename one, or give it a `name` setting.',
      );
    }
    owners.set(foldPath(logPath), test);
  }
  for (const [folded, test] of owners) {
    for (const { index } of folded.matchAll(/\.TXT\//g)) {
      const other = owners.get(folded.slice(0, index + '.TXT'.length));
      if (!other) continue;
      throw new UserError(
        `${other.logPath} would be both the log of ${placeOf(other)} and a folder for ${placeOf(test)}. ` +
          'Rename the first, or give it a `name` setting.',
      );
    }
  }
}

/** Turns a path inside the logs folder into one from the root, as reports give it. */
export function logFileOf({ root, logsDir }: { root: string; logsDir: string }, logPath: string): string {
  return `${path.relative(root, logsDir).replaceAll(path.sep, '/')}/${logPath}`;
}
