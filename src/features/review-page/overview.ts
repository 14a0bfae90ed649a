import path from 'node:path';
import type { Project } from '../../config/load-project.js';
import { explainFailure } from '../../run/explain-failure.js';
import { groupsOf, type Change } from './groups.js';
import type { Item, Overview } from './protocol.js';

/** A copied fact, or two faults in one line, would share an id. */
function numberRepeatedIds(items: Item[]): void {
  const counts = new Map<string, number>();
  for (const item of items) {
    const count = (counts.get(item.id) ?? 0) + 1;
    counts.set(item.id, count);
    if (count > 1) item.id += `#${count}`;
  }
}

/** For the server and the HTML report alike. It makes the items' ids distinct, in place. */
export function overviewOf(project: Project, listed: { item: Item; change?: Change }[]): Overview {
  const items = listed.map(({ item }) => item);
  numberRepeatedIds(items);
  const changed = listed.filter(({ item }) => item.status === 'changed');
  const { environment, warnings } = explainFailure(project);
  return {
    project: path.basename(project.root),
    items,
    groups: groupsOf(changed.map(({ item, change }) => ({ id: item.id, change }))),
    environment: environment.recorded ? environment.differences : undefined,
    isRunning: false,
    notices: warnings,
  };
}
