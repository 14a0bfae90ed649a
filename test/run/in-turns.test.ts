import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import type { Test } from '../../src/model/test.js';
import { inTurns } from '../../src/run/in-turns.js';

const testsOf = (count: number, group?: string) =>
  Array.from({ length: count }, (_, at) => ({ id: `${group ?? ''}${at}`, group }) as Test);

test('only so many tests wait to run, a group takes no room, and a verdict may wait for all the others', async () => {
  const tests = [...testsOf(5, 'group'), ...testsOf(10)];
  const waiting = new Set<Test>();
  let most = 0;
  let release: () => void;
  const allHaveRun = new Promise<void>((resolve) => (release = resolve));
  const results = await inTurns(tests, 3, async (each, hasRun) => {
    most = Math.max(most, waiting.add(each).size);
    await setImmediate();
    waiting.delete(each);
    hasRun();
    if (each === tests.at(-1)) release();
    await allHaveRun;
    return each.id;
  });
  assert.equal(most, 5 + 3);
  assert.deepEqual(results, new Map(tests.map((each) => [each, each.id])));
});

test('no tests give no results, and a fault in a later turn ends the wait', async () => {
  assert.equal((await inTurns([], Infinity, () => Promise.resolve())).size, 0);
  const working = inTurns(testsOf(4), 1, async ({ id }, hasRun) => {
    await setImmediate();
    if (id === '2') throw new Error('broken');
    hasRun();
  });
  await assert.rejects(working, /broken/);
});
