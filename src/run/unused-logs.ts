// Baselines that no test used, and whether the user meant to leave their tests out.
import path from 'node:path';
import { unescape } from 'node:querystring';
import { adapterFileOf, isAdapterLog, logFileOf, logFolderOf, stemOf } from '../baselines/log-path.js';
import type { UnusedLog } from '../baselines/obsolete.js';
import type { Baselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import { configFileIn } from '../config/project-root.js';
import { select } from '../discovery/selection.js';
import { skipTest } from '../discovery/source-files.js';
import { foldersAbove } from '../model/paths.js';
import type { Found, Problem } from '../model/test.js';
import type { Selection } from './feature.js';

const EXTENSIONS = ['ts', 'tsx', 'mts', 'cts', 'js', 'jsx', 'mjs', 'cjs'];

/** Those of the logs whose tests these targets and the project's patterns would select, if they were found. */
export function logsCoveredBy({ root, options }: Project, found: Found, targets: string[], logs: UnusedLog[]) {
  const sources = new Map(found.files.map((file) => [logFolderOf(file), file]));
  const filesOf = (folder: string): string[] => {
    if (isAdapterLog(folder)) return [adapterFileOf(folder)];
    const source = sources.get(folder);
    // A log's path does not tell the extension of a source that is gone.
    return source ? [source] : EXTENSIONS.map((extension) => `${unescape(folder)}.${extension}`);
  };
  const standIns = logs.flatMap((log) => {
    const { dir, name: last } = path.posix.parse(log.logPath);
    const names = [...new Set([last, path.posix.basename(stemOf(log.logPath))])].map((name) => unescape(name));
    const standIn = (folder: string, parent?: string) =>
      (log.unreadSource ? [log.unreadSource] : filesOf(folder)).flatMap((file) =>
        names
          .map((name) => (parent === undefined ? name : `${parent}/${name}`))
          .map((name) => ({ id: `${file}:${name}`, file, name, parent, line: -1, endLine: -1, log })),
      );
    const above = path.posix.dirname(dir);
    const isCase = !sources.has(dir) && sources.has(above);
    return isCase ? standIn(above, unescape(path.posix.basename(dir))) : standIn(dir);
  });
  const tests = [...found.tests, ...standIns];
  const files = [...found.files, ...standIns.map(({ file }) => file)];
  const taken = select({ ...found, tests, files }, { ...options, targets }, { root, cwd: process.cwd() }).tests;
  return [...new Set(taken.flatMap((test) => ('log' in test ? test.log : [])))];
}

/** The unused logs whose tests this run would have selected: all of them, unless it has a filter. */
export function coveredLogs({ filtered, covered }: Selection, logs: UnusedLog[]): UnusedLog[] {
  return !filtered || logs.length === 0 ? logs : (covered?.(logs) ?? []);
}

function whyUnread(project: Project, { files }: Found, source: string): string {
  const nested = foldersAbove(source).find((folder) => configFileIn(path.join(project.root, folder)));
  if (nested) {
    return `${nested} has a config file, and so is a project of its own. Move the logs into its logs folder and run with --recursive, or remove that config file.`;
  }
  if (files.includes(source)) return 'A file that this run leaves out hides which tests there are. Run with no filter.';
  return 'What git ignores, node_modules, and hidden and linked folders are not searched. Move the file, or name its folder in skipDirs.';
}

/** One for each source that has baselines and was not searched, unless the user said so or the run fails on it anyway. */
export function unreadSources(project: Project, baselines: Baselines, selection: Selection, logs: UnusedLog[]) {
  const { found, problems } = selection;
  const isSkipped = skipTest(project.root, project.options.skipDirs);
  const isExplained = (source: string) =>
    foldersAbove(source).some((folder) => isSkipped(path.posix.basename(folder), folder)) ||
    found.problems.some(({ file }) => file === source) ||
    (problems.some(({ reachesOthers }) => reachesOthers) && found.files.includes(source));
  const sources = new Set(logs.flatMap((log) => (baselines.isAccepted(log.logPath) && log.unreadSource) || []));
  return [...sources]
    .filter((source) => !isExplained(source))
    .map((file): Problem => {
      const folder = logFileOf(project, logFolderOf(file));
      const message = `No test of ${file} was found, so its baselines in ${folder} were not checked. ${whyUnread(project, found, file)}`;
      return { file, line: 1, message };
    });
}
