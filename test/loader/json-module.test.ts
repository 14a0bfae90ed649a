import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { jsonCopier } from '../../src/loader/json-module.js';

const ROUNDS = 20;

/** Leaves a mark at every depth, which the next copy must not have. */
function spoil(value: unknown): void {
  if (typeof value !== 'object' || value === null) return;
  for (const each of Object.values(value)) spoil(each);
  Object.assign(value, { 0: 'spoiled', mark: true });
}

test('every copy of a JSON file is new, and is what parsing it gives', () => {
  const awkward = [
    '{ "__proto__": { "a": 1 } }',
    '[{ "\\u005f_prot\\u006F__": null }]',
    '{ "b": 1, "2": 0, "a": [], "b": {}, "1": 0 }',
    '[-0, 1e999, -1E-999, 12345678901234567890, "\\/\\ud800", "\u2028"]',
    ' "use strict"\r\n',
    'null',
  ];
  const shown = (value: unknown) => inspect(value, { depth: null });
  for (const source of [...awkward, ...fc.sample(fc.json({ stringUnit: 'binary' }), { seed: 1, numRuns: 200 })]) {
    const copy = jsonCopier(source, 'a.json');
    for (let round = 0; round < ROUNDS; round++) {
      const value = copy();
      assert.deepEqual(value, JSON.parse(source));
      assert.equal(shown(value), shown(JSON.parse(source)));
      spoil(value);
    }
  }
});

test('JSON of any depth loads', () => {
  for (const depth of [500, 1500, 3000, 100_000]) {
    const copy = jsonCopier('['.repeat(depth) + ']'.repeat(depth), 'a.json');
    for (let round = 0; round < ROUNDS; round++) assert.ok(Array.isArray(copy()));
  }
});

test('code that is no JSON never runs', () => {
  const copy = jsonCopier('{ a: 1 }', 'a.json');
  for (let round = 0; round < ROUNDS; round++) assert.throws(copy, /^SyntaxError: a\.json: /);
});
