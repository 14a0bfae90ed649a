import { estimator, type Durations } from '../timings/index.js';

/** A test, a fact or a problem. Those with the same `group` stay together. */
interface Work {
  id: string;
  group: string;
}

/** The shard, from 1, of each group. The longest goes first, to the shard that has least so far. */
export function splitIntoShards(work: Work[], count: number, durations: Durations): Map<string, number> {
  const estimate = estimator(
    work.map(({ id }) => id),
    durations,
  );
  const weights = new Map<string, number>();
  for (const { id, group } of work) weights.set(group, (weights.get(group) ?? 0) + estimate(id));
  // macOS may spell an accented file name in another normal form.
  const groups = Array.from(weights, ([group, weight]) => ({ group, weight, key: `${group.normalize()}\0${group}` }));
  groups.sort((a, b) => b.weight - a.weight || (a.key < b.key ? -1 : 1));

  const loads = new Array<number>(count).fill(0);
  const shards = new Map<string, number>();
  for (const { group, weight } of groups) {
    const least = Math.min(...loads);
    const lightest = loads.indexOf(least);
    loads[lightest] = least + weight;
    shards.set(group, lightest + 1);
  }
  return shards;
}
