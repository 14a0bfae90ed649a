import { logFileOf } from '../baselines/log-path.js';
import type { Baselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import { diffLogs } from '../diff/diff.js';
import type { Rename } from '../model/events.js';

/** Bounds the work, which grows with the product of the two lists. */
const MOST_COMPARED = 200;

/** The lines that say something about one log and not about all. */
const linesOf = (log: string) => new Set(log.split('\n').filter((line) => /\w/.test(line) && !line.startsWith('# -')));

function likeness(before: Set<string>, after: Set<string>): number {
  const common = [...before].filter((line) => after.has(line)).length;
  return common / Math.max(before.size, after.size, 1);
}

const nameOf = (logPath: string) => logPath.slice(logPath.lastIndexOf('/'));

/** Pairs new logs with obsolete ones that share half their lines, or that have the same name in another folder. */
export function findRenames(project: Project, baselines: Baselines, fresh: string[], obsolete: string[]): Rename[] {
  if (fresh.length === 0 || obsolete.length === 0) return [];
  const read = (logPaths: string[]) =>
    logPaths.slice(0, MOST_COMPARED).map((logPath) => {
      const log = baselines.latestText(logPath);
      return { logPath, log, lines: linesOf(log) };
    });
  const olds = read(obsolete);
  const pairs = read(fresh).flatMap((to) =>
    olds.map((from) => ({
      from,
      to,
      score: likeness(from.lines, to.lines) + (nameOf(from.logPath) === nameOf(to.logPath) ? 0.5 : 0),
    })),
  );
  const taken = new Set<object>();
  return pairs
    .filter(({ score }) => score >= 0.5)
    .sort((a, b) => b.score - a.score)
    .filter(({ from, to }) => !taken.has(from) && !taken.has(to) && taken.add(from).add(to))
    .map(({ from, to }) => ({
      from: logFileOf(project, from.logPath),
      to: logFileOf(project, to.logPath),
      hunks: diffLogs(from.log, to.log),
    }));
}
