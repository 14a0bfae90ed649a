import { withBaselines, type Baselines } from '../../baselines/store.js';
import type { Detail } from './protocol.js';
import { holdsText } from './search.js';
import type { Entry, Survey } from './survey.js';

const heldText = ({ waiting, stored }: Entry): string | undefined => stored?.item.text() ?? waiting?.log.text;

async function textOf(entry: Entry, baselines: Baselines): Promise<string> {
  return heldText(entry) ?? (entry.logPath === undefined ? '' : baselines.baselineText(entry.logPath));
}

/** A pending log's text is the one that its version was made from, whatever the file holds by this time. */
export async function detailOf({ project, entries }: Survey, id: string): Promise<Detail | undefined> {
  const entry = entries.get(id);
  if (!entry) return undefined;
  const text = heldText(entry) ?? (await withBaselines(project, (baselines) => textOf(entry, baselines)));
  return { item: entry.item, place: entry.place, text, hunks: entry.waiting?.hunks, error: entry.error };
}

export function search({ project, entries }: Survey, query: string): Promise<string[]> {
  return withBaselines(project, async (baselines) => {
    const ids: string[] = [];
    for (const [id, entry] of entries) {
      const text = await textOf(entry, baselines);
      if (holdsText({ text, error: entry.error, hunks: entry.waiting?.hunks }, query)) ids.push(id);
    }
    return ids;
  });
}
