import { keptNotice, keptNotices } from '../../baselines/kept-notices.js';
import { logFileOf } from '../../baselines/log-path.js';
import { withBaselines } from '../../baselines/store.js';
import { applyChoice, type Choice } from '../../commands/choices.js';
import type { Project } from '../../config/load-project.js';
import type { Feature, StoredItem } from '../../run/feature.js';
import { choosing } from '../../run/find-tests.js';
import { runTests } from '../../run/pipeline.js';
import type { Action, ActionResult } from './protocol.js';
import type { Entry, Survey } from './survey.js';

export const STALE = 'It has changed since it was shown. Look at it again.';

const NOT_OFFERED: Record<Action['type'], string> = {
  accept: 'Only a changed or new log of a test that finished can be accepted.',
  reject: 'It has no pending or new log to reject.',
  run: 'Only a test or fact that difflogtest finds can be run from here.',
  delete: 'Only a fact, a record or an obsolete log can be deleted.',
};

/** The ids of the entries that were dealt with, and what the user should know of it. */
interface Done {
  ids: string[];
  notices: string[];
  /** By id, why an entry was not dealt with, if not because it had changed. */
  reasons?: Map<string, string>;
}

/** Parts the items that an action may touch from those that it may not. */
export function sift({ entries }: Survey, { type, items }: Action, isRunning: (id: string) => boolean) {
  const allowed: Entry[] = [];
  const refused: ActionResult['refused'] = [];
  for (const [id, version] of new Map(items.map((item) => [item.id, item.version]))) {
    const entry = entries.get(id);
    if (!entry) refused.push({ id, why: 'It is not in the project any more.' });
    else if (isRunning(id)) refused.push({ id, why: 'It is being run. Wait for the run to end.' });
    else if (type !== 'run' && entry.item.version !== version) refused.push({ id, why: STALE });
    else if (!entry.item.actions.includes(type)) refused.push({ id, why: NOT_OFFERED[type] });
    else allowed.push(entry);
  }
  return { allowed, refused };
}

export async function choose(project: Project, entries: Entry[], choice: Choice, signal: AbortSignal): Promise<Done> {
  const logs = entries.flatMap(({ item, waiting }) =>
    waiting ? [{ ...waiting.log, id: item.id, logFile: logFileOf(project, waiting.log.logPath) }] : [],
  );
  const results = await applyChoice(project, logs, choice, { signal });
  const handled = results.filter(({ result }) => result === `${choice}ed`);
  return {
    ids: handled.map(({ log }) => log.id),
    reasons: new Map(results.flatMap(({ log, why }) => (why ? [[log.id, `Not accepted: ${why}`]] : []))),
    notices: handled.flatMap(({ log, keptOriginal }) => (keptOriginal ? keptNotice(log.logFile, keptOriginal) : [])),
  };
}

export async function remove(project: Project, entries: Entry[]): Promise<Done> {
  const logPaths = entries.flatMap(({ logPath }) => logPath ?? []);
  const logs = logPaths.length > 0 ? await withBaselines(project, (baselines) => baselines.delete(logPaths)) : [];
  const stored = entries.flatMap((entry) => entry.stored ?? []);
  const notices = keptNotices(project, logs);
  const deleted = new Set<StoredItem>();
  for (const store of new Set(stored.map((each) => each.store))) {
    const items = stored.flatMap((each) => (each.store === store ? each.item : []));
    notices.push(...(await store.keepOriginals(project, items)));
    for (const item of store.delete(project, items)) deleted.add(item);
  }
  const gone = entries.filter((entry) => !entry.stored || deleted.has(entry.stored.item));
  return { ids: gone.map(({ item }) => item.id), notices };
}

/** Runs these tests and facts, reporting to the server's terminal. Gives the run's warnings. */
export async function rerun(
  project: Project,
  features: Feature[],
  entries: Entry[],
  signal: AbortSignal,
): Promise<string[]> {
  const ids = new Set(entries.map(({ item, stored }) => (stored?.item ?? item).id));
  const options = {
    ...project.options,
    reporter: ['default'],
    changed: false,
    refreshHttp: false,
    coverage: false,
    inspectBrk: false,
  };
  const chosen = choosing(({ id }) => ids.has(id));
  const { tests, warnings } = await runTests({ ...project, options }, [chosen, ...features], { signal });
  const missed = ids.size - new Set(tests.map(({ id }) => id)).size;
  return missed > 0
    ? [...warnings, `The project's include and exclude patterns left ${missed} out of the run.`]
    : warnings;
}
