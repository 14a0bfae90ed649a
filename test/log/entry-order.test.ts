import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { makeLog } from '../../src/log/log-file.js';

const how = {
  rules: [{ name: 'ids', pattern: /id\d+/, replacement: '<ORDER>', numbered: true }],
  places: { root: [], home: [], tmp: [] },
  converters: { pre: [], post: [] },
};

test('an unordered log depends neither on the order of its entries nor on the ids that a rule numbers', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom('start', 'pay', 'end'), fc.nat(3)), { maxLength: 10 });
  const shuffled = steps.chain((all) =>
    fc.tuple(fc.constant(all), fc.shuffledSubarray(all, { minLength: all.length })),
  );
  const logOf = (all: [string, number][], idOf: (n: number) => number) =>
    makeLog(
      {
        entries: all.map(([step, n]) => `${step} id${idOf(n)}`),
        ending: 'output',
        text: `id${idOf(0)}`,
        unordered: true,
      },
      how,
    ).log;
  const property = fc.property(shuffled, ([a, b]) =>
    assert.equal(
      logOf(a, (n) => n),
      logOf(b, (n) => 9 - n),
    ),
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
