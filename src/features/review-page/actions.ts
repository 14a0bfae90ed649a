import type { Project } from '../../config/load-project.js';
import { settleLogs, type Choice } from '../../commands/choices.js';
import { logFileOf } from '../../run/find-tests.js';
import { withBaselines } from '../../commands/pending-logs.js';
import { runTests } from '../../run/run.js';
import { deleteFacts } from '../facts/stored-facts.js';
import type { Action, ActionResult } from './protocol.js';
import type { Entry, Survey } from './survey.js';

export const STALE = 'It has changed since it was shown. Look at it again.';

const NOT_OFFERED: Record<Action['type'], string> = {
  accept: 'Only a changed or new log of a test that finished can be accepted.',
  reject: 'It has no pending or new log to reject.',
  run: 'Only a test or fact that run-unittests finds can be run from here.',
  delete: 'Only a fact, a record or an obsolete log can be deleted.',
};

/** The ids of the entries that were dealt with, and what the user should know of it. */
interface Done {
  ids: string[];
  notices: string[];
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

export async function settle(project: Project, entries: Entry[], choice: Choice): Promise<Done> {
  const logs = entries.flatMap(({ item, waiting }) =>
    waiting ? [{ ...waiting.log, id: item.id, logFile: logFileOf(project, waiting.log.logPath) }] : [],
  );
  const settled = (await settleLogs(project, logs, choice)).filter(({ result }) => result === `${choice}ed`);
  const [first, ...others] = settled.filter(({ keptOriginal }) => keptOriginal);
  const more = others.length > 0 ? `, and likewise for ${others.length} more` : '';
  return {
    ids: settled.map(({ log }) => log.id),
    notices: first ? [`What ${first.log.logFile} held is kept as ${first.keptOriginal}${more}.`] : [],
  };
}

export async function remove(project: Project, entries: Entry[]): Promise<Done> {
  const logPaths = entries.flatMap(({ logPath }) => logPath ?? []);
  if (logPaths.length > 0) await withBaselines(project, (baselines) => baselines.delete(logPaths));
  const facts = entries.flatMap(({ fact }) => fact ?? []);
  const deleted = new Set(deleteFacts(project, facts));
  return { ids: entries.filter(({ fact }) => !fact || deleted.has(fact)).map(({ item }) => item.id), notices: [] };
}

/** Runs these tests and facts, reporting to the server's terminal. Gives the run's warnings. */
export async function rerun(project: Project, entries: Entry[], signal: AbortSignal): Promise<string[]> {
  const ids = new Set(entries.map(({ item, fact }) => fact?.id ?? item.id));
  const isChosen = ({ id }: { id: string }) => ids.has(id);
  const options = { ...project.options, reporter: ['default'], changed: false, coverage: false, inspectBrk: false };
  const { tests, warnings } = await runTests({ ...project, options }, [], {
    signal,
    choose: ({ discovery, tests, facts }) => ({
      discovery,
      tests: tests.filter(isChosen),
      facts: facts.filter(isChosen),
      problems: [],
      filtered: true,
    }),
  });
  const missed = ids.size - new Set(tests.map(({ id }) => id)).size;
  return missed > 0
    ? [...warnings, `The project's include and exclude patterns left ${missed} out of the run.`]
    : warnings;
}
