import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInThisContext } from 'node:vm';
import { transformSync } from 'esbuild';
import ts from 'typescript';
import { FORMATS } from '../../src/log/log-format.js';
import { print } from '../../src/log/printer.js';

const SOURCE = 'class Money { #cents = 7; add(n) { this.#cents += n; } } result = new Money();';

function printed(code: string): { text: string; unseen: string[] } {
  const value: unknown = runInThisContext(`(() => { let result; ${code}; return result; })()`);
  const unseen: string[] = [];
  return { text: print(value, { format: FORMATS[2], onUnseen: ({ what }) => unseen.push(what) }), unseen };
}

const withHelper = (helper: string, stored: string) => `
  function ${helper}(object, store, value) { store.set(object, value); }
  var _cents = new WeakMap();
  class Money { constructor() { ${helper}(this, _cents, ${stored}); } }
  result = new Money();`;

const COMPILED = {
  TypeScript: ts.transpile(SOURCE, { target: ts.ScriptTarget.ES2020 }),
  esbuild: transformSync(SOURCE, { target: 'es2020' }).code,
  "Babel's form": withHelper('_classPrivateFieldInitSpec', '7'),
  "SWC's form": withHelper('_class_private_field_init', '{ writable: true, value: 7 }'),
};

for (const [name, code] of Object.entries(COMPILED)) {
  test(`a private field that became a WeakMap is printed: ${name}`, () => {
    assert.deepEqual(printed(code), { text: 'Money {\n  #cents: 7,\n}', unseen: [] });
  });
}

test('minified private fields draw a warning', () => {
  const { code } = transformSync(SOURCE, { target: 'es2020', minify: true, format: 'iife' });
  assert.match(printed(code).unseen.join(), /^the state of an instance of/);
});

test('a class that only passes itself to a function draws none', () => {
  const code = 'const limit = 1; class Check { run() { return check(this, limit); } } result = new Check()';
  assert.deepEqual(printed(code), { text: 'Check {}', unseen: [] });
});
