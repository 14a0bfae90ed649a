// A test that was renamed or moved has no baseline, and would start afresh. This finds the one that it had.
import path from 'node:path';
import { logFileOf } from '../baselines/log-path.js';
import type { PendingLog } from '../baselines/pending-logs.js';
import type { Baselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import { sameLog, type Leeway } from '../diff/compare.js';
import { addTo } from '../model/add-to.js';
import type { Rename } from '../model/events.js';
import type { Outcome } from '../model/outcome.js';
import type { Test } from '../model/test.js';
import type { Selection } from './feature.js';
import { leewayOf } from './logged-kind.js';

interface Log {
  logPath: string;
  /** Empty if its test has given none. */
  text: string;
  folder: string;
  name: string;
  lines: Set<string>;
  leeway: Leeway;
}

interface Pair {
  from: Log;
  to: Log;
  isSame: boolean;
  score: number;
}

/** Bounds the comparing of lines, which grows with the product of the two lists. */
const MOST_COMPARED = 250_000;
/** Past that bound, how many logs of one text or folder a new log is compared with. A function may have thousands. */
const MOST_ALIKE = 100;

function logOf(logPath: string, text: string, leeway: Leeway = {}): Log {
  // Banners, brackets and empty lines are in every log, and would make any two look alike.
  const lines = new Set(text.split('\n').filter((line) => /\w/.test(line) && !line.startsWith('# -')));
  const { dir: folder, base: name } = path.posix.parse(logPath);
  return { logPath, text, folder, name, lines, leeway };
}

function likeness(before: Set<string>, after: Set<string>): number {
  const common = [...before].filter((line) => after.has(line)).length;
  return common / Math.max(before.size, after.size, 1);
}

/** Two logs may be one test's if they have the same name or source file, or share half their lines. */
function pairOf(from: Log, to: Log, comparesAll: boolean): Pair | [] {
  const hasSameName = from.name === to.name;
  const hasSameFile = from.folder === to.folder && to.text !== '';
  if (!hasSameName && !hasSameFile && !comparesAll) return [];
  const isSame = to.text !== '' && sameLog(from.text, to.text, to.leeway);
  const score = (hasSameName ? 4 : 0) + (isSame ? 2 : likeness(from.lines, to.lines)) + (hasSameFile ? 0.5 : 0);
  return score >= 0.5 ? { from, to, isSame, score } : [];
}

/** Gives the old logs to compare a new one with: all, or if they are too many, those with its name, text or folder. */
function candidatesAmong(olds: Log[], count: number): (to: Log) => Log[] {
  if (olds.length * count <= MOST_COMPARED) return () => olds;
  const [byName, byText, byFolder] = (['name', 'text', 'folder'] as const).map((key) => {
    const groups = new Map<string, Log[]>();
    for (const log of olds) addTo(groups, log[key], log);
    return (to: Log) => groups.get(to[key]) ?? [];
  }) as [(to: Log) => Log[], (to: Log) => Log[], (to: Log) => Log[]];
  return (to) => {
    const alike = [byText(to), byFolder(to)].map((logs) => logs.slice(0, MOST_ALIKE));
    return [...new Set([byName(to), ...alike].flat())];
  };
}

/** By the new log's path. The likeliest pairs come first, and no log is in two. */
function pairsOf(olds: Log[], news: Log[]): Map<string, Pair> {
  const comparesAll = olds.length * news.length <= MOST_COMPARED;
  const candidatesFor = candidatesAmong(olds, news.length);
  const taken = new Set<Log>();
  const pairs = news
    .flatMap((to) => candidatesFor(to).flatMap((from) => pairOf(from, to, comparesAll)))
    .sort((a, b) => b.score - a.score)
    .filter(({ from, to }) => !taken.has(from) && !taken.has(to) && taken.add(from).add(to));
  return new Map(pairs.map((pair) => [pair.to.logPath, pair]));
}

export interface Renames {
  /** For a test with no baseline, waits until all such tests have run, since any of them may be the renamed one. */
  noteOutcome(test: Test, outcome: Outcome): Promise<void> | undefined;
  /** The obsolete baseline that this log seems to have been, if the two differ. */
  changedFrom: (logPath: string) => Log | undefined;
  /** The new logs that equal an obsolete baseline. */
  unchanged(): Rename[];
}

export const NO_RENAMES: Renames = { noteOutcome: () => undefined, changedFrom: () => undefined, unchanged: () => [] };

/** A new log of a test that was renamed and has changed is shown as a change of its old baseline. Any other stays. */
export function withFormerBaseline(log: PendingLog, renames: Renames): PendingLog {
  const former = log.kind === 'new' && renames.changedFrom(log.logPath);
  return former ? { ...log, kind: 'changed', baseline: former.text } : log;
}

/** Pairs the tests that have no accepted log with the obsolete baselines. */
export async function findRenames(
  project: Project,
  baselines: Baselines,
  selection: Pick<Selection, 'found' | 'tests'>,
): Promise<Renames> {
  const { found, tests } = selection;
  const fresh = found.tests.flatMap(({ logPath }) => (logPath && !baselines.isAccepted(logPath) ? logPath : []));
  const obsolete = fresh.length > 0 ? baselines.obsolete(found).filter((each) => baselines.isAccepted(each)) : [];
  if (obsolete.length === 0) return NO_RENAMES;

  const olds: Log[] = [];
  for (const logPath of obsolete) olds.push(logOf(logPath, await baselines.baselineText(logPath)));
  // A test that is not run now may be the renamed one too, so it is compared by its name and its last log.
  const news = new Map(fresh.map((logPath) => [logPath, logOf(logPath, baselines.latestText(logPath))]));
  const awaited = new Set(tests.filter(({ logPath = '' }) => news.has(logPath)));
  let pairs: Map<string, Pair> | undefined;
  let release: () => void;
  const allHaveRun = new Promise<void>((resolve) => (release = resolve));

  return {
    noteOutcome(test, outcome) {
      const { logPath } = test;
      if (!logPath || !awaited.delete(test)) return undefined;
      if (outcome.status === 'finished')
        news.set(logPath, logOf(logPath, outcome.log, leewayOf(project.options, outcome)));
      pairs = undefined;
      if (awaited.size === 0) release();
      // Under `bail`, the next test starts only after this one's verdict.
      return project.options.bail ? undefined : allHaveRun;
    },
    changedFrom(logPath) {
      const pair = news.has(logPath) ? (pairs ??= pairsOf(olds, [...news.values()])).get(logPath) : undefined;
      return pair?.isSame ? undefined : pair?.from;
    },
    unchanged: () =>
      [...(pairs?.values() ?? [])]
        .filter(({ isSame }) => isSame)
        .map(({ from, to }) => ({ from: logFileOf(project, from.logPath), to: logFileOf(project, to.logPath) })),
  };
}
