import path from 'node:path';
import { unescape } from 'node:querystring';
import { digestSuffixOf, encodeFirst, foldPath, portableName } from '../log/portable-name.js';
import type { Test } from '../model/test.js';
import { UserError } from '../model/user-error.js';

/** Holds the logs of tests that run inside other runners, so no source folder may map to it. */
export const ADAPTERS_FOLDER = '@adapters';

const MAX_FOLDER_BYTES = 255;
/** Leaves room for the longest suffix, and for the folders within the 260 characters of a Windows path. */
const MAX_NAME_BYTES = 120;
const MAX_VARIANT_BYTES = 60;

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
    return `${stem}/${withoutAt(name, MAX_NAME_BYTES)}${isPlain ? '' : digestSuffixOf(name.normalize())}${end}`;
  };
}

/** The folder that holds the adapters' logs for a test file, or for the files in a folder. */
export function adapterFolderOf(file: string): string {
  return file === '' ? ADAPTERS_FOLDER : `${ADAPTERS_FOLDER}/${mirrorOf(file)}`;
}

export function adapterLogPathOf(file: string, title: string): string {
  return `${adapterFolderOf(file)}/${portableName(title, MAX_NAME_BYTES)}.txt`;
}

/** Whether a log, or a folder of logs, belongs to tests that run inside another runner. */
export const isAdapterLog = (logPath: string): boolean => logPath.startsWith(`${ADAPTERS_FOLDER}/`);

/** The reverse of `adapterFolderOf`, unless a name was too long and was cut short. */
export const adapterFileOf = (folder: string): string => unescape(folder.slice(ADAPTERS_FOLDER.length + 1));

/** A text file at the top of the folder belongs to no test. */
export const isLogPath = (file: string): boolean => file.includes('/') && file.endsWith('.txt');

export { foldPath };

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
  // It is asked of each test, and `path.relative` is slow.
  const folder = logsDir.startsWith(root + path.sep) ? logsDir.slice(root.length + 1) : path.relative(root, logsDir);
  return `${folder.replaceAll(path.sep, '/')}/${logPath}`;
}
