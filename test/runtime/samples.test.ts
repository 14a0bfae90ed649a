import assert from 'node:assert/strict';
import { test } from 'node:test';
import { combinations, note, sample } from '../../src/runtime/samples.js';

test('combinations vary the last key fastest', () => {
  const all = combinations({ a: [1, 2, 3], b: new Set(['x', 'y']) });
  assert.deepEqual(
    all.map(({ a, b }) => a + b),
    ['1x', '1y', '2x', '2y', '3x', '3y'],
  );
  assert.deepEqual(combinations({ a: [1], b: [] }), []);
  assert.throws(() => combinations({ a: 'xy' }), /needs a list for "a"/);
});

test('outside a test, sample just calls the function and note does nothing', () => {
  assert.equal(
    sample('a', () => 2),
    2,
  );
  assert.throws(() => sample('a', () => JSON.parse('')), SyntaxError);
  assert.equal(note('x'), undefined);
});
