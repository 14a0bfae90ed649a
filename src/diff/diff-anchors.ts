// Aligns texts that are too far apart for a shortest edit, in n log n steps.

export type Pair = [oldIndex: number, newIndex: number];

/** Each item's index, or -1 if it occurs more than once. */
function soleIndexes(items: string[]): Map<string, number> {
  const indexes = new Map<string, number>();
  for (const [index, item] of items.entries()) indexes.set(item, indexes.has(item) ? -1 : index);
  return indexes;
}

/** The longest series of items that occur once on each side, and in the same order on both. */
export function anchorsBetween(before: string[], after: string[]): Pair[] {
  type Chain = { pair: Pair; previous: Chain | undefined };
  const newIndexes = soleIndexes(after);
  // For each length, the chain of that length which ends earliest.
  const chains: Chain[] = [];
  for (const [item, oldIndex] of soleIndexes(before)) {
    const newIndex = newIndexes.get(item) ?? -1;
    if (oldIndex < 0 || newIndex < 0) continue;
    let low = 0;
    for (let high = chains.length; low < high;) {
      const middle = (low + high) >>> 1;
      if ((chains[middle] as Chain).pair[1] < newIndex) low = middle + 1;
      else high = middle;
    }
    chains[low] = { pair: [oldIndex, newIndex], previous: chains[low - 1] };
  }
  const anchors: Pair[] = [];
  for (let chain = chains.at(-1); chain; chain = chain.previous) anchors.push(chain.pair);
  return anchors.reverse();
}

/** The anchors, and the equal items at the start and at the end of each gap between them. */
export function pairsAround(anchors: Pair[], before: string[], after: string[]): Pair[] {
  const pairs: Pair[] = [];
  let oldAt = 0;
  let newAt = 0;
  for (const [oldEnd, newEnd] of [...anchors, [before.length, after.length] as Pair]) {
    while (oldAt < oldEnd && newAt < newEnd && before[oldAt] === after[newAt]) pairs.push([oldAt++, newAt++]);
    const room = Math.min(oldEnd - oldAt, newEnd - newAt);
    let tail = 0;
    while (tail < room && before[oldEnd - 1 - tail] === after[newEnd - 1 - tail]) tail++;
    for (; tail > 0; tail--) pairs.push([oldEnd - tail, newEnd - tail]);
    if (oldEnd < before.length) pairs.push([oldEnd, newEnd]);
    oldAt = oldEnd + 1;
    newAt = newEnd + 1;
  }
  return pairs;
}
