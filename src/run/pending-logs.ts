import { existsSync } from 'node:fs';
import path from 'node:path';
import { assertDistinctPaths, logPathOf } from '../baselines/log-path.js';
import { openBaselines, type Baselines, type PendingLog as StoredLog } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import { discover } from '../discovery/discover.js';
import type { Discovery } from '../discovery/found-test.js';
import { select } from '../discovery/selection.js';
import { pathWithin, realPathOf } from '../git/locate.js';
import { logFileOf } from './find-tests.js';
import { PATTERN_KEYS } from './hints.js';

export interface PendingLog extends StoredLog {
  /** The test's id, or `logFile` if discovery knows of no such test. Either selects this log. */
  id: string;
  /** From the root. */
  logFile: string;
}

export async function withBaselines<T>(project: Project, work: (baselines: Baselines) => Promise<T>): Promise<T> {
  const baselines = await openBaselines(project);
  try {
    return await work(baselines);
  } finally {
    await baselines.close();
  }
}

/** Where an argument points inside the logs folder, if it names a log or a folder there. */
function logPlaceOf({ root, logsDir }: Project, target: string): string | undefined {
  return [process.cwd(), root]
    .map((folder) => path.resolve(folder, target.replace(/\.txt\.new$/, '.txt')))
    .filter((file) => target !== '' && !/\.[cm]?[jt]sx?$/.test(file) && (existsSync(file) || existsSync(`${file}.new`)))
    .map((file) => pathWithin(realPathOf(logsDir), realPathOf(file)))
    .find((place) => place !== undefined);
}

function selectorOf(project: Project, discovery: Discovery, targets: string[]): (logPath: string) => boolean {
  const { root, options } = project;
  const logsOf = (testTargets: string[]) =>
    new Set(select(discovery, { ...options, targets: testTargets }, { root, cwd: process.cwd() }).tests.map(logPathOf));
  const places = targets.flatMap((target) => logPlaceOf(project, target) ?? []);
  const testTargets = targets.filter((target) => logPlaceOf(project, target) === undefined);
  const named = testTargets.length > 0 ? logsOf(testTargets) : undefined;
  const hasPatterns = PATTERN_KEYS.some((key) => [options[key]].flat().length > 0);
  const matching = hasPatterns ? logsOf([]) : undefined;

  const isTargeted = (logPath: string) =>
    named?.has(logPath) === true || places.some((place) => place === '' || `${logPath}/`.startsWith(`${place}/`));
  return (logPath) => (targets.length === 0 || isTargeted(logPath)) && (matching?.has(logPath) ?? true);
}

/** What waits to be accepted or rejected. It comes from the logs folder: discovery only names and selects. */
export async function listPending(
  project: Project,
  targets: string[],
): Promise<{ logs: PendingLog[]; notices: string[] }> {
  const discovery = await discover({ root: project.root, skipDirs: project.options.skipDirs });
  assertDistinctPaths(discovery.tests);
  const isSelected = selectorOf(project, discovery, targets);
  const ids = new Map(discovery.tests.map((test) => [logPathOf(test), test.id]));
  return withBaselines(project, async (baselines) => {
    const logs = (await baselines.pending())
      .filter(({ logPath }) => isSelected(logPath))
      .map((log) => {
        const logFile = logFileOf(project, log.logPath);
        return { ...log, logFile, id: ids.get(log.logPath) ?? logFile };
      });
    return { logs, notices: baselines.notices };
  });
}
