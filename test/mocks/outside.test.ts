import assert from 'node:assert/strict';
import { test } from 'node:test';
import { mockModule, onTestEnd, spy } from '../../src/runtime/mocks.js';

test('outside a test run nothing is replaced or run, and a free spy calls its fake', () => {
  const add = (a: number, b: number) => a + b;
  const object = { add };
  spy(object, 'add', (a, b) => a * b);
  mockModule('./nowhere.js', () => assert.fail('The factory ran.'));
  onTestEnd(() => assert.fail('It ran.'));
  // @ts-expect-error A fake has the type of the original.
  spy(object, 'add', () => 'text');
  // @ts-expect-error So has a mock's export.
  mockModule<typeof object>('./nowhere.js', () => ({ add: 1 }));

  assert.equal(object.add, add);
  assert.equal(spy('add', add)(2, 3), 5);
  assert.ok(new (spy('Map', Map))() instanceof Map);
});
