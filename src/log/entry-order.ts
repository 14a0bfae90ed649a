import { PLACEHOLDER } from '../../replacements/boundaries.js';

const PLACEHOLDERS = new RegExp(PLACEHOLDER, 'g');

function compare(a: number[], b: number[]): number {
  const at = a.findIndex((item, index) => item !== b[index]);
  return at < 0 ? 0 : Math.sign((a[at] ?? 0) - (b[at] ?? 0));
}

/**
 * Sorts entries so that neither their first order nor the text that rules replace has a say. `replace` applies the rules
 * to entries and an output. Entries that differ only in numbered placeholders go by where else those occur.
 */
export function sortEntries(entries: string[], output: string, replace: (texts: string[]) => string[]): string[] {
  const labels = replace([...entries, output]).map((text) => text.match(PLACEHOLDERS) ?? []);
  const items = entries.map((entry, at) => ({ entry, key: replace([entry, ''])[0] ?? '', labels: labels[at] ?? [] }));
  const keys = new Map([...new Set(items.map(({ key }) => key))].sort().map((key, rank) => [key, rank]));

  const uses = new Map<string, string[]>();
  for (const [at, own] of labels.entries()) {
    const rank = keys.get(items[at]?.key ?? '\0') ?? 'output';
    for (const [place, label] of own.entries())
      if (!uses.get(label)?.push(`${rank}.${place}`)) uses.set(label, [`${rank}.${place}`]);
  }
  const marks = new Map(Array.from(uses, ([label, list]) => [label, list.sort().join()]));
  const ranks = new Map([...new Set(marks.values())].sort().map((mark, rank) => [mark, rank]));
  const rankOf = new Map(Array.from(marks, ([label, mark]) => [label, ranks.get(mark) ?? 0]));

  const groups = Array.from(keys, (): typeof items => []);
  for (const item of items) groups[keys.get(item.key) ?? 0]?.push(item);
  // Labels that occur in like places can be swapped, so any order of them will do, if later entries keep to it.
  const seen = new Map<string, number>();
  const placeOf = (item: (typeof items)[number]) =>
    item.labels.flatMap((label) => [rankOf.get(label) ?? 0, seen.get(label) ?? Infinity]);
  return groups.flatMap((group) => {
    const sorted = () => group.sort((a, b) => compare(placeOf(a), placeOf(b)));
    for (const label of sorted().flatMap((item) => item.labels)) if (!seen.has(label)) seen.set(label, seen.size);
    return sorted().map(({ entry }) => entry);
  });
}
