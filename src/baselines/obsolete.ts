import { readdirSync } from 'node:fs';
import path from 'node:path';
import { looksLikeLog } from '../log/log-file.js';
import type { Found } from '../model/test.js';
import { codeOf } from '../model/user-error.js';
import { adapterFolderOf, ADAPTERS_FOLDER, foldPath, logFolderOf, mirrorOf } from './log-path.js';
import type { LogsFolder } from './logs-folder.js';
import type { StagedLogs } from './staged-logs.js';

const ADAPTERS_PREFIX = `${ADAPTERS_FOLDER}/`;
const SOURCE_FILE = /\.([cm]?[jt]s|[jt]sx)$/;

/** Undefined if the folder is there but cannot be read. */
function namesIn(folder: string): string[] | undefined {
  try {
    return readdirSync(folder);
  } catch (error) {
    return codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR' ? [] : undefined;
  }
}

/**
 * Returns a test for whether a log folder may belong to a source on disk whose tests are not known. It maps the
 * names on disk forwards, because a normalised or shortened name cannot be mapped back.
 */
function unknownSourcesIn(root: string, parsed: Set<string>): (logFolder: string) => boolean {
  const visited = new Set<string>();
  const subfolders = new Map<string, string[]>([['', ['']]]);
  const unreadable = new Set<string>();
  const unknown = new Set<string>();

  function visit(mirror: string): void {
    if (visited.has(mirror)) return;
    visited.add(mirror);
    for (const folder of subfolders.get(mirror) ?? []) {
      const names = namesIn(path.join(root, folder));
      if (!names) unreadable.add(mirror);
      for (const file of (names ?? []).map((name) => path.posix.join(folder, name))) {
        const key = foldPath(mirrorOf(file));
        subfolders.set(key, [...(subfolders.get(key) ?? []), file]);
        if (SOURCE_FILE.test(file) && !parsed.has(file.normalize())) unknown.add(foldPath(logFolderOf(file)));
      }
    }
  }

  return (logFolder) => {
    const isAdapters = logFolder.startsWith(ADAPTERS_PREFIX);
    const names = foldPath(isAdapters ? logFolder.slice(ADAPTERS_PREFIX.length) : logFolder).split('/');
    const parents = names.map((_, depth) => names.slice(0, depth).join('/'));
    parents.forEach(visit);
    // Only another runner knows the tests of an adapter's file, so it is enough that the file is there.
    return (isAdapters ? subfolders : unknown).has(names.join('/')) || parents.some((parent) => unreadable.has(parent));
  };
}

/** Logs whose source file is gone, or was parsed cleanly and lacks their test. In doubt, a log is not obsolete. */
export function findObsolete(root: string, discovery: Found, folder: LogsFolder, staged?: StagedLogs): string[] {
  const expected = new Map(discovery.tests.flatMap(({ logPath }) => (logPath ? [[foldPath(logPath), logPath]] : [])));
  const hasTest = (logPath: string): boolean => {
    const spelling = expected.get(foldPath(logPath));
    return spelling !== undefined && (spelling === logPath || folder.isSameFile(spelling, logPath));
  };
  const orphans = [...new Set([...folder.list(), ...(staged?.sparseLogs() ?? [])])].filter(
    (file) =>
      file.endsWith('.txt') && file.includes('/') && path.posix.dirname(file) !== ADAPTERS_FOLDER && !hasTest(file),
  );
  if (orphans.length === 0) return [];

  const isSure = !discovery.problems.some(({ reachesOthers }) => reachesOthers);
  const parsed = new Set((isSure ? discovery.files : []).map((file) => file.normalize()));
  for (const { file } of discovery.problems) parsed.delete(file.normalize());
  const hasUnknownSource = unknownSourcesIn(root, parsed);
  const { files = [], submodules = [] } = staged?.notCheckedOut ?? {};
  const sparseSources = new Set([
    ...files.filter((file) => SOURCE_FILE.test(file) && !parsed.has(file)).map(logFolderOf),
    ...files.map(adapterFolderOf),
  ]);
  const absentFolders = submodules.flatMap((submodule) => [mirrorOf(submodule), adapterFolderOf(submodule)]);

  const isObsolete = (logPath: string): boolean => {
    const logFolder = path.posix.dirname(logPath);
    if (hasUnknownSource(logFolder) || sparseSources.has(logFolder)) return false;
    if (absentFolders.some((absent) => logFolder.startsWith(`${absent}/`))) return false;
    const text = folder.readText(logPath);
    return text === undefined ? (staged?.isSparse(logPath) ?? false) : looksLikeLog(text);
  };
  return orphans.filter(isObsolete).sort();
}
