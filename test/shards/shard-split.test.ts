import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { splitIntoShards } from '../../src/features/shards/shard-split.js';
import { estimator } from '../../src/features/timings/durations.js';

const SUITE = fc
  .uniqueArray(
    fc.record({
      id: fc.string({ unit: 'grapheme', maxLength: 4 }),
      file: fc.option(fc.constantFrom('facts/a.fact', 'facts/b.fact')),
      ms: fc.option(fc.nat(1_200_000)),
    }),
    { selector: ({ id }) => id, maxLength: 60 },
  )
  .map((entries) => ({
    work: entries.map(({ id, file }) => ({ id, group: file ?? id })),
    durations: new Map(entries.flatMap(({ id, ms }) => (ms === null ? [] : [[id, ms] as const]))),
  }));
const COUNT = fc.integer({ min: 1, max: 12 });

test('everything is in exactly one shard, whatever order it was found in and whichever timings are known', () => {
  fc.assert(
    fc.property(SUITE, COUNT, ({ work, durations }, count) => {
      const shards = splitIntoShards(work, count, durations);
      const parts = Array.from({ length: count }, (_, at) => work.filter(({ group }) => shards.get(group) === at + 1));
      assert.deepEqual(new Set(parts.flat()), new Set(work));
      assert.deepEqual(splitIntoShards(work.toReversed(), count, new Map([...durations].reverse())), shards);
    }),
    { seed: 9 },
  );
});

test('no two shards are further apart than the longest piece of work', () => {
  fc.assert(
    fc.property(SUITE, COUNT, ({ work, durations }, count) => {
      const shards = splitIntoShards(work, count, durations);
      const estimate = estimator(
        work.map(({ id }) => id),
        durations,
      );
      const total = (some: typeof work) => some.reduce((sum, { id }) => sum + estimate(id), 0);
      const loads = Array.from({ length: count }, (_, at) =>
        total(work.filter(({ group }) => shards.get(group) === at + 1)),
      );
      const pieces = work.map(({ group }) => total(work.filter((each) => each.group === group)));
      assert.ok(Math.max(...loads) - Math.min(...loads) <= Math.max(0, ...pieces));
    }),
    { seed: 9 },
  );
});

test('without timings, tests are dealt out in code-unit order', () => {
  const work = ['ä', 'b', 'a', 'Z'].map((id) => ({ id, group: id }));
  assert.deepEqual(Object.fromEntries(splitIntoShards(work, 3, new Map())), { Z: 1, a: 2, b: 3, ä: 1 });
});
