// Lists the pending logs that a command's arguments select.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { adapterFolderOf, logFileOf, type LoggedTest } from '../baselines/log-path.js';
import type { PendingLog } from '../baselines/pending-logs.js';
import { withBaselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import { isFile, isSourceFile, pathWithin, realPathOf } from '../model/paths.js';
import { PATTERN_KEYS } from '../options/keys.js';
import { ownCommand } from '../model/own-command.js';
import type { Found } from '../model/test.js';
import { findFunctions, selectTests } from '../run/find-tests.js';
import { findRenames, withFormerBaseline } from '../run/renames.js';
import { goneIn } from './outdated-logs.js';

/** A pending log with the names by which a command shows it. */
export interface ListedLog extends PendingLog {
  /** The test's id, or `logFile` if discovery knows of no such test. Either selects this log. */
  id: string;
  /** From the root. */
  logFile: string;
}

/** Where an argument points inside the logs folder, if it names a log or a folder there. */
function logPlaceOf({ root, logsDir }: Project, target: string): string | undefined {
  return [process.cwd(), root]
    .map((folder) => path.resolve(folder, target.replace(/\.txt\.new$/, '.txt')))
    .filter((file) => target !== '' && (existsSync(file) || existsSync(`${file}.new`)))
    .filter((file) => !(isSourceFile(file) && isFile(file)))
    .map((file) => pathWithin(realPathOf(logsDir), realPathOf(file)))
    .find((place) => place !== undefined);
}

/** The test file or folder that an argument names, from the root, if adapters have made logs for it. */
function adapterSourceOf({ root, logsDir }: Project, target: string): string | undefined {
  if (target === '') return undefined;
  return [process.cwd(), root]
    .map((folder) => pathWithin(root, realPathOf(path.resolve(folder, target))))
    .find((source) => source !== undefined && existsSync(path.join(logsDir, adapterFolderOf(source))));
}

const isWithin = (place: string, file: string): boolean => place === '' || `${file}/`.startsWith(`${place}/`);

function selectorOf(project: Project, discovery: Found<LoggedTest>, targets: string[]): (logPath: string) => boolean {
  const { options } = project;
  const logsOf = (testTargets: string[]) =>
    new Set(selectTests(project, discovery, testTargets).tests.map(({ logPath }) => logPath));
  const places: string[] = [];
  const testTargets: string[] = [];
  for (const target of targets) {
    const place = logPlaceOf(project, target);
    const source = place === undefined ? adapterSourceOf(project, target) : undefined;
    if (place !== undefined) places.push(place);
    else if (source === undefined || discovery.tests.some(({ file }) => isWithin(source, file)))
      testTargets.push(target);
    if (source !== undefined) places.push(adapterFolderOf(source));
  }
  const named = testTargets.length > 0 ? logsOf(testTargets) : undefined;
  const hasPatterns = PATTERN_KEYS.some((key) => [options[key]].flat().length > 0);
  const matching = hasPatterns ? logsOf([]) : undefined;

  const isTargeted = (logPath: string) =>
    named?.has(logPath) === true || places.some((place) => isWithin(place, logPath));
  return (logPath) => (targets.length === 0 || isTargeted(logPath)) && (matching?.has(logPath) ?? true);
}

/** What waits to be accepted or rejected. It comes from the logs folder: discovery only names and selects. */
export async function listPending(
  project: Project,
  targets: string[],
  { withGone = false } = {},
): Promise<{ logs: ListedLog[]; notices: string[] }> {
  const discovery = await findFunctions(project);
  const isSelected = selectorOf(project, discovery, targets);
  const ids = new Map(discovery.tests.map((test) => [test.logPath, test.id]));
  return withBaselines(project, async (baselines) => {
    const renames = await findRenames(project, baselines, { found: discovery, tests: [] });
    const logs = (await baselines.pending.list())
      .filter(({ logPath }) => isSelected(logPath))
      .map((log) => {
        const logFile = logFileOf(project, log.logPath);
        return { ...withFormerBaseline(log, renames), logFile, id: ids.get(log.logPath) ?? logFile };
      });
    const isGone = goneIn(project, discovery);
    const gone = new Set(withGone ? [] : logs.filter(({ logPath }) => isGone(logPath)));
    const notices = [...gone].map(
      ({ logFile }) =>
        `${logFile} is passed over: no test that makes it is found. To discard it, give that path to: ${ownCommand('reject')}`,
    );
    return { logs: logs.filter((log) => !gone.has(log)), notices: [...baselines.notices, ...notices] };
  });
}
