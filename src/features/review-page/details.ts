// Answers the page's questions about one item, and its searches.
import { withBaselines, type Baselines } from '../../baselines/store.js';
import { allTextIn } from '../../log/bundle.js';
import { withFilesApart } from './shown-files.js';
import { readLastRuns } from './last-runs.js';
import type { Context, Detail } from './protocol.js';
import { holdsText } from './search.js';
import type { Entry, Survey } from './survey.js';
import { sourceReader } from './test-source.js';

const heldText = ({ waiting, stored }: Entry): string | undefined => stored?.item.text() ?? waiting?.log.text;

async function textOf(entry: Entry, baselines: Baselines): Promise<string> {
  return heldText(entry) ?? (entry.logPath === undefined ? '' : baselines.baselineText(entry.logPath));
}

/** A pending log's text is the one that its version was made from, whatever the file holds by this time. */
export async function detailOf({ project, entries }: Survey, id: string): Promise<Detail | undefined> {
  const entry = entries.get(id);
  if (!entry) return undefined;
  const text = heldText(entry) ?? (await withBaselines(project, (baselines) => textOf(entry, baselines)));
  return { item: entry.item, place: entry.place, ...withFilesApart(text, entry.waiting?.hunks), error: entry.error };
}

export function contextOf({ project: { root }, entries }: Survey, id: string): Context | undefined {
  const entry = entries.get(id);
  if (!entry) return undefined;
  const { test, stored } = entry;
  return { lastRun: readLastRuns(root).get(stored?.item.id ?? id), source: test && sourceReader(root)(test) };
}

export function search({ project, entries }: Survey, query: string): Promise<string[]> {
  return withBaselines(project, async (baselines) => {
    const ids: string[] = [];
    for (const [id, entry] of entries) {
      const text = allTextIn(await textOf(entry, baselines));
      if (holdsText({ text, error: entry.error, hunks: entry.waiting?.hunks }, query)) ids.push(id);
    }
    return ids;
  });
}
