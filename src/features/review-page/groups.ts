// Finds the logs that changed in the same way, so that the page can show that change once.
import type { PendingLog } from '../../baselines/pending-logs.js';
import { differenceOf } from '../../diff/difference.js';
import { hashOf } from '../../loader/disk-cache.js';
import type { DiffLine, Hunk } from '../../model/verdict.js';
import type { Group } from './protocol.js';

export type Change = Omit<Group, 'itemIds'>;

export function hunksOf({ kind, baseline, text }: PendingLog): Hunk[] | undefined {
  return kind === 'changed' ? differenceOf(baseline, text).hunks : undefined;
}

/** What a diff removes and adds, wherever in the log that is. A change to a file has to be seen by itself. */
export function changeOf(hunks: Hunk[]): Change | undefined {
  if (hunks.some(({ file }) => file)) return undefined;
  const textsOf = (kind: DiffLine['kind']) =>
    hunks.flatMap(({ lines }) => lines.filter((line) => line.kind === kind).map(({ text }) => text));
  const [removed, added] = [textsOf('removed'), textsOf('added')];
  return { id: hashOf(JSON.stringify([removed, added])), removed, added };
}

/** The largest group comes first. */
export function groupsOf(changed: { id: string; change?: Change }[]): Group[] {
  const groups = new Map<string, Group>();
  for (const { id, change } of changed) {
    if (!change || change.removed.length + change.added.length === 0) continue;
    if (!groups.get(change.id)?.itemIds.push(id)) groups.set(change.id, { ...change, itemIds: [id] });
  }
  return [...groups.values()]
    .filter(({ itemIds }) => itemIds.length > 1)
    .sort((a, b) => b.itemIds.length - a.itemIds.length);
}
