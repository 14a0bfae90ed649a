import assert from 'node:assert/strict';
import { test } from 'node:test';
import { watch, watchAll } from '../../src/features/facts/watch.js';

class Calculator {
  total = 0;
  add(n: number) {
    return this.total + n;
  }
  static make() {
    return new Calculator();
  }
}

test('only the names of methods are taken, by the compiler and when run', () => {
  const names: Parameters<typeof watch<typeof Calculator>>[1][] = ['add', 'make'];
  const isFieldTaken: 'total' extends (typeof names)[number] ? true : false = false;
  assert.equal(isFieldTaken, false);
  for (const name of names) watch(Calculator, name)();
  watchAll(Calculator, { except: names })();
  assert.throws(() => watch(Calculator, 'total' as 'add'), /no method "total". It has: add, make/);
});
