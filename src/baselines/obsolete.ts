import { readdirSync } from 'node:fs';
import path from 'node:path';
import { looksLikeLog } from '../log/log-file.js';
import { addTo } from '../model/add-to.js';
import { isSourceFile } from '../model/paths.js';
import type { Found } from '../model/test.js';
import { codeOf } from '../model/user-error.js';
import {
  adapterFolderOf,
  ADAPTERS_FOLDER,
  foldPath,
  isAdapterLog,
  isLogPath,
  logFolderOf,
  mirrorOf,
  stemOf,
} from './log-path.js';
import type { LogsFolder } from './logs-folder.js';
import type { StagedLogs } from './staged-logs.js';

/** Undefined if the folder is there but cannot be read. */
function namesIn(folder: string): string[] | undefined {
  try {
    return readdirSync(folder);
  } catch (error) {
    return codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR' ? [] : undefined;
  }
}

/**
 * Gives, for a log folder, the source on disk whose tests are not known, or true if it may belong to one. It maps the
 * names on disk forwards, because a normalised or shortened name cannot be mapped back.
 */
function unknownSourcesIn(root: string, parsed: Set<string>): (logFolder: string) => string | boolean {
  const visited = new Set<string>();
  const subfolders = new Map<string, string[]>([['', ['']]]);
  const unreadable = new Set<string>();
  const unknown = new Map<string, string>();

  function visit(mirror: string): void {
    if (visited.has(mirror)) return;
    visited.add(mirror);
    for (const folder of subfolders.get(mirror) ?? []) {
      const names = namesIn(path.join(root, folder));
      if (!names) unreadable.add(mirror);
      for (const file of (names ?? []).map((name) => path.posix.join(folder, name))) {
        const key = foldPath(mirrorOf(file));
        addTo(subfolders, key, file);
        if (isSourceFile(file) && !parsed.has(file.normalize())) unknown.set(foldPath(logFolderOf(file)), file);
      }
    }
  }

  return (logFolder) => {
    const isAdapters = isAdapterLog(logFolder);
    const names = foldPath(isAdapters ? logFolder.slice(ADAPTERS_FOLDER.length + 1) : logFolder).split('/');
    const parents = names.map((_, depth) => names.slice(0, depth).join('/'));
    parents.forEach(visit);
    // Only another runner knows the tests of an adapter's file, so it is enough that the file is there.
    const source = isAdapters ? subfolders.has(names.join('/')) : unknown.get(names.join('/'));
    return source || parents.some((parent) => unreadable.has(parent));
  };
}

/** Gives a function that says whether a log is another variant's, or may belong to a case that was not listed. */
function keptFor({ tests }: Found): (logPath: string) => boolean {
  const varying = new Set<string>();
  const unlisted = new Set<string>();
  for (const { logPath = '', variant, isUnlisted } of tests) {
    if (variant !== undefined) varying.add(foldPath(stemOf(logPath)));
    if (isUnlisted) unlisted.add(foldPath(logPath.slice(0, -'.txt'.length)));
  }
  return (logPath) => {
    const stem = foldPath(stemOf(logPath));
    const isVariant = `${stemOf(logPath)}.txt` !== logPath;
    return (isVariant && (varying.has(stem) || unlisted.has(stem))) || unlisted.has(path.posix.dirname(stem));
  };
}

/** A log for which no test was found. */
export interface UnusedLog {
  logPath: string;
  /** The source that may still hold its test. Without one, the log is obsolete. */
  unreadSource?: string;
}

/** A log is obsolete if its source file is gone, or was parsed cleanly and lacks its test. In doubt, it is not. */
export function findUnused(root: string, discovery: Found, folder: LogsFolder, staged?: StagedLogs): UnusedLog[] {
  const expected = new Map(discovery.tests.flatMap(({ logPath }) => (logPath ? [[foldPath(logPath), logPath]] : [])));
  const hasTest = (logPath: string): boolean => {
    const spelling = expected.get(foldPath(logPath));
    return spelling !== undefined && (spelling === logPath || folder.isSameFile(spelling, logPath));
  };
  const orphans = [...new Set([...folder.list(), ...(staged?.sparseLogs() ?? [])])].filter(
    (file) => isLogPath(file) && path.posix.dirname(file) !== ADAPTERS_FOLDER && !hasTest(file),
  );
  if (orphans.length === 0) return [];

  const isSure = !discovery.problems.some(({ reachesOthers }) => reachesOthers);
  const parsed = new Set((isSure ? discovery.files : []).map((file) => file.normalize()));
  for (const { file } of discovery.problems) parsed.delete(file.normalize());
  const unknownSourceOf = unknownSourcesIn(root, parsed);
  const { files = [], submodules = [] } = staged?.notCheckedOut ?? {};
  const sparseSources = new Set([
    ...files.filter((file) => isSourceFile(file) && !parsed.has(file)).map(logFolderOf),
    ...files.map(adapterFolderOf),
  ]);
  const absentFolders = submodules.flatMap((submodule) => [mirrorOf(submodule), adapterFolderOf(submodule)]);

  const isKept = keptFor(discovery);

  return orphans.sort().flatMap((logPath): UnusedLog[] => {
    if (isKept(logPath)) return [];
    const logFolder = path.posix.dirname(logPath);
    // The log of a case is one folder further down.
    const mayBeCase = logFolder.includes('/') && !isAdapterLog(logFolder);
    const folders = mayBeCase ? [logFolder, path.posix.dirname(logFolder)] : [logFolder];
    const source = folders.map(unknownSourceOf).find(Boolean) ?? false;
    if (source === true || folders.some((each) => sparseSources.has(each))) return [];
    if (absentFolders.some((absent) => logFolder.startsWith(`${absent}/`))) return [];
    const text = folder.readText(logPath);
    const isLog = text === undefined ? staged?.isSparse(logPath) : looksLikeLog(text);
    return isLog ? [{ logPath, unreadSource: source || undefined }] : [];
  });
}

export const findObsolete = (...where: Parameters<typeof findUnused>): string[] =>
  findUnused(...where).flatMap(({ logPath, unreadSource }) => (unreadSource ? [] : logPath));
