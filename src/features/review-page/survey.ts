// Collects the state of every test, log and fact that the page lists.
import { logFileOf } from '../../baselines/log-path.js';
import type { LogStamp } from '../../baselines/log-stamps.js';
import type { PendingLog } from '../../baselines/pending-logs.js';
import { withBaselines, type Baselines } from '../../baselines/store.js';
import { goneIn } from '../../commands/outdated-logs.js';
import type { Project } from '../../config/load-project.js';
import { hashOf } from '../../loader/disk-cache.js';
import { errorIn } from '../../log/log-file.js';
import type { Problem, Test } from '../../model/test.js';
import type { Hunk } from '../../model/verdict.js';
import type { Store, StoredItem } from '../../run/feature.js';
import { findFunctions } from '../../run/find-tests.js';
import { findRenames, withFormerBaseline } from '../../run/renames.js';
import { changeOf, hunksOf, type Change } from './groups.js';
import { logNamer, testNaming, type Naming } from './naming.js';
import { overviewOf } from './overview.js';
import type { Item, Overview } from './protocol.js';

interface Waiting {
  log: PendingLog;
  version: string;
  hunks?: Hunk[];
  change?: Change;
}

/** An item, with what its detail and its actions need. */
export interface Entry {
  item: Item;
  place: string;
  error?: string;
  test?: Test;
  /** Set if anything is stored for it in the logs folder. */
  logPath?: string;
  waiting?: Waiting;
  stored?: { store: Store; item: StoredItem };
}

/** The project at one moment. */
export interface Survey {
  project: Project;
  entries: Map<string, Entry>;
  overview: Overview;
}

/** By log path, the pending logs that were read already. */
export type ReadLogs = Map<string, { stamp: string; waiting?: Waiting }>;

const STATUSES = { changed: 'changed', new: 'new', unfinished: 'failed' } as const;
const STRAY = 'No test that makes this log is found, so it cannot be accepted.';

const versionOf = (...parts: string[]): string => hashOf(...parts).slice(0, 20);

function waitingOf(log: PendingLog): Waiting {
  const hunks = hunksOf(log);
  return { log, version: hashOf(log.kind, log.baseline, log.text), hunks, change: hunks && changeOf(hunks) };
}

async function readPending(baselines: Baselines, stamps: Map<string, LogStamp>, read: ReadLogs): Promise<void> {
  for (const [logPath, { stamp }] of read) if (stamps.get(logPath)?.stamp !== stamp) read.delete(logPath);
  const unread = [...stamps].filter(([logPath, { mayBePending }]) => mayBePending && !read.has(logPath));
  if (unread.length === 0) return;
  const logs = await baselines.pending.list(unread.map(([logPath]) => logPath));
  const waiting = new Map(logs.map((log) => [log.logPath, waitingOf(log)]));
  for (const [logPath, { stamp }] of unread) read.set(logPath, { stamp, waiting: waiting.get(logPath) });
}

function logEntry(
  logFile: string,
  logPath: string,
  logNaming: (logPath: string) => Naming,
  {
    test,
    stamp,
    waiting,
    isObsolete,
    isStray,
  }: { test?: Test; stamp?: string; waiting?: Waiting; isObsolete?: boolean; isStray?: boolean },
): Entry {
  const atRest = stamp === undefined ? 'not-run' : 'unchanged';
  const status = isObsolete ? 'obsolete' : isStray ? 'failed' : waiting ? STATUSES[waiting.log.kind] : atRest;
  const actions: Item['actions'] = [];
  if (status === 'changed' || status === 'new') actions.push('accept');
  if (isObsolete) actions.push('delete');
  else if (waiting) actions.push('reject');
  if (test) actions.push('run');
  const place = test ? `${test.file}:${test.line}` : logFile;
  const version = versionOf(status, place, waiting?.version ?? stamp ?? '');
  const naming = test ? testNaming(test) : logNaming(logPath);
  return {
    item: { id: test?.id ?? logFile, kind: 'test', ...naming, status, version, actions },
    place,
    error: status === 'failed' && waiting ? (isStray ? STRAY : errorIn(waiting.log.text)) : undefined,
    test,
    logPath: stamp === undefined ? undefined : logPath,
    waiting,
  };
}

function problemEntry(problem: Problem, kind: Item['kind']): Entry {
  const id = `${problem.file}:${problem.line}`;
  const version = versionOf(problem.message);
  const item: Item = { id, kind, ...testNaming(problem), status: 'failed', version, actions: [] };
  return { item, place: id, error: problem.message };
}

function storedEntries(project: Project, store: Store): Entry[] {
  const { items, problems } = store.list(project);
  const entries = items.map((stored): Entry => {
    const { id, storedAs: kind, file, path, name, verdict } = stored;
    const status = !verdict ? 'unchanged' : verdict.status === 'failed' ? 'failed' : 'not-run';
    const version = versionOf(stored.text(), JSON.stringify([verdict]));
    const actions: Item['actions'] = kind === 'record' ? ['delete'] : ['run', 'delete'];
    // The place has no line number: deleting one fact would change that of every later one.
    const item: Item = { id, kind, path, name, status, version, actions };
    return { item, place: file, error: verdict?.error, stored: { store, item: stored } };
  });
  return [...entries, ...problems.map((problem) => problemEntry(problem, 'fact'))];
}

/** Reads no baseline, and only those pending logs that `read` lacks. */
export async function surveyOf(project: Project, stores: Store[], read: ReadLogs): Promise<Survey> {
  const discovery = await findFunctions(project);
  const tests = new Map(discovery.tests.map((test) => [test.logPath, test]));
  const { stamps, strays, renamed, obsolete, notices } = await withBaselines(project, async (baselines) => {
    const stamps = baselines.stamps();
    await readPending(baselines, stamps, read);
    const isGone = goneIn(project, discovery);
    // A pending log can outlive both its test and its baseline.
    const strays = [...read].flatMap(([logPath, { waiting }]) => (waiting && isGone(logPath) ? logPath : []));
    const renames = await findRenames(project, baselines, { found: discovery, tests: [] });
    const renamed = new Map<string, Waiting>();
    for (const [logPath, { waiting }] of read) {
      const log = waiting && withFormerBaseline(waiting.log, renames);
      if (log && log !== waiting.log) renamed.set(logPath, waitingOf(log));
    }
    return {
      stamps,
      renamed,
      strays: new Set(strays),
      obsolete: new Set(baselines.obsolete(discovery)),
      notices: baselines.notices,
    };
  });

  const logNaming = logNamer(discovery.files);
  const logsPrefix = logFileOf(project, '');
  // A text file at the top of the logs folder belongs to no source.
  const logPaths = new Set([...tests.keys(), ...[...stamps.keys()].filter((logPath) => logPath.includes('/'))]);
  const all = [
    ...Array.from(logPaths, (logPath) =>
      logEntry(logsPrefix + logPath, logPath, logNaming, {
        test: tests.get(logPath),
        stamp: stamps.get(logPath)?.stamp,
        waiting: renamed.get(logPath) ?? read.get(logPath)?.waiting,
        isObsolete: obsolete.has(logPath),
        isStray: strays.has(logPath),
      }),
    ),
    ...discovery.problems.map((problem) => problemEntry(problem, 'test')),
    ...stores.flatMap((store) => storedEntries(project, store)),
  ];
  const listed = all.map(({ item, waiting }) => ({ item, change: waiting?.change }));
  const overview = overviewOf(project, listed);
  overview.notices.unshift(...notices);
  return { project, entries: new Map(all.map((entry) => [entry.item.id, entry])), overview };
}
