import type { Item, Status } from '../protocol.js';

export interface Branch {
  key: string;
  name: string;
  counts: Partial<Record<Status, number>>;
  branches: Map<string, Branch>;
  items: Item[];
}

export type TreeRow = { key: string; depth: number; position: number; siblings: number } & (
  { branch: Branch } | { item: Item }
);

/** No id starts with a bracket and a quote and is JSON, so a branch's key is never an item's. */
export const branchKeysOf = ({ path }: Item): string[] => path.map((_, end) => JSON.stringify(path.slice(0, end + 1)));

export function treeOf(items: Item[]): Branch {
  const newBranch = (key: string, name: string): Branch => ({ key, name, counts: {}, branches: new Map(), items: [] });
  const root = newBranch('', '');
  for (const item of items) {
    let parent = root;
    for (const [depth, name] of item.path.entries()) {
      const branch = parent.branches.get(name) ?? newBranch(branchKeysOf(item)[depth] ?? '', name);
      parent.branches.set(name, branch);
      branch.counts[item.status] = (branch.counts[item.status] ?? 0) + 1;
      parent = branch;
    }
    parent.items.push(item);
  }
  return root;
}

export function itemsOf({ branches, items }: Branch): Item[] {
  return [...[...branches.values()].flatMap(itemsOf), ...items];
}

export function treeRowsOf({ branches, items }: Branch, folded: Set<string>, depth = 0): TreeRow[] {
  const siblings = branches.size + items.length;
  return [
    ...[...branches.values()].flatMap((branch, index) => [
      { key: branch.key, depth, position: index + 1, siblings, branch },
      ...(folded.has(branch.key) ? [] : treeRowsOf(branch, folded, depth + 1)),
    ]),
    ...items.map((item, index) => ({ key: item.id, depth, position: branches.size + index + 1, siblings, item })),
  ];
}
