import assert from 'node:assert/strict';
import { test } from 'node:test';
import { lruCache } from '../../src/runtime/lru-cache.js';

test('the least recently used result goes first', () => {
  const calls = [];
  const cached = lruCache((n) => calls.push(n), { max: 2 });
  for (const n of [1, 2, 1, 3, 1, 2]) cached(n);
  assert.deepEqual(calls, [1, 2, 3, 2]);
});

test('arguments that differ never share a result, unless key says so', () => {
  const values = [1, '1', 1n, 0, -0, null, undefined, {}, {}, Symbol('a'), Symbol('a')];
  const cached = lruCache((value) => value);
  for (const value of values) assert.equal(cached(value), value);
  const byId = lruCache((user) => user.name, { key: (user) => user.id });
  assert.deepEqual([byId({ id: 1, name: 'a' }), byId({ id: 1, name: 'b' })], ['a', 'a']);
});

test('a promise that rejects is forgotten', async () => {
  let calls = 0;
  const cached = lruCache(async () => (++calls === 1 ? Promise.reject(new Error('once')) : calls));
  await assert.rejects(cached(), /once/);
  assert.deepEqual([await cached(), await cached()], [2, 2]);
});
