import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import type { FoundTest } from '../../src/discovery/found-test.js';
import { nameMatcher } from '../../src/discovery/patterns.js';
import { select } from '../../src/discovery/selection.js';
import type { Found } from '../../src/model/test.js';
import type { Selection } from '../../src/run/feature.js';

const root = path.resolve('/project');
const found = (file: string, name: string, line = 1): FoundTest => {
  return {
    id: `${file}:${name}`,
    file,
    name,
    line,
    endLine: line + 2,
    locator: { form: 'function', index: 0, total: 1 },
  };
};
const tests = [
  found('app/[id]/page.ts', 'page'),
  found('app/(group)/é b.ts', 'a: b'),
  found('app/i/group.ts', 'decoy'),
  found('src/cart.ts', 'total'),
  found('src/cart.ts', 'subtotal', 10),
  found('src2/src/tax.ts', 'Total'),
];
const problems = [{ file: 'bad.ts', line: 4, message: 'broken' }];
const discovery: Found = { tests, problems, files: [...tests.map(({ file }) => file), 'bad.ts', 'empty.ts'] };
const ALL: Selection = {
  includeFilePattern: [],
  excludeFilePattern: [],
  includeFunctionPattern: [],
  excludeFunctionPattern: [],
  targets: [],
};

function chosen(selection: Partial<Selection>, cwd = '.'): string[] {
  const result = select(discovery, { ...ALL, ...selection }, { root, cwd: path.resolve(root, cwd) });
  return [...result.tests.map(({ name }) => name), ...result.problems.map(({ message }) => message)];
}

test('a file pattern matches anywhere, as typed, and its star crosses folders', () => {
  for (const [pattern, ...names] of [
    ['[id]', 'page'],
    ['(group)', 'a: b'],
    ['e\u0301 b', 'a: b'],
    ['app*page', 'page'],
    ['src/', 'total', 'subtotal', 'Total'],
    ['./src/', 'total', 'subtotal'],
  ] as const) {
    assert.deepEqual(chosen({ includeFilePattern: [pattern] }), names, pattern);
  }
});

test('only the star is special in a pattern', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab*/.[](){},!?+@|\\^$ \né😀'), maxLength: 5 });
  const occurs = (pattern: string, name: string): boolean => {
    let at = 0;
    return pattern.split('*').every((part) => {
      const index = name.indexOf(part, at);
      at = index + part.length;
      return index >= 0;
    });
  };
  const property = fc.property(text, text, text, (pattern, before, after) => {
    for (const name of [`x${before}${after}`, `${before}${pattern.replaceAll('*', after)}x`]) {
      assert.equal(nameMatcher([pattern])(name), occurs(pattern, name));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('includes are alternatives, an exclude wins, case counts, and a problem goes by its file alone', () => {
  const names = { includeFunctionPattern: ['total', 'page'], excludeFunctionPattern: ['sub'] };
  assert.deepEqual(chosen(names), ['page', 'total', 'broken']);
  assert.deepEqual(chosen({ ...names, excludeFilePattern: ['app', 'bad'] }), ['total']);
});

test('a positional argument selects by folder, file, id or line', () => {
  for (const [target, ...names] of [
    ['src', 'total', 'subtotal'],
    ['./app/[id]/', 'page'],
    [path.join(root, 'src/cart.ts'), 'total', 'subtotal'],
    ['src/cart.ts:total', 'total'],
    ['app/(group)/é b.ts:a: b', 'a: b'],
    ['src/cart.ts:12', 'subtotal'],
    ['src/cart.ts:10:7', 'subtotal'],
    ['bad.ts:4', 'broken'],
  ] as const) {
    assert.deepEqual(chosen({ targets: [target] }), names, target);
  }
  assert.deepEqual(chosen({ targets: ['src', 'app/[id]'] }, 'src2'), ['page', 'Total']);
});

test('a word that is no path selects by any part of an id, and -t by a regular expression', () => {
  assert.deepEqual(chosen({ targets: ['TOTAL'] }), ['total', 'subtotal', 'Total']);
  assert.deepEqual(chosen({ targets: ['cart.ts:sub', 'bad'] }), ['subtotal', 'broken']);
  assert.deepEqual(chosen({ targets: ['src'], testNamePattern: ['^t|^T'] }), ['total']);
  assert.throws(() => chosen({ targets: ['src/cart.ts:tot'] }), /choose from total/);
});

test('a selection that matches nothing is refused with its cause', () => {
  assert.throws(() => chosen({ targets: ['src', 'totals'] }), /"totals".*a part of one/);
  assert.throws(() => chosen({ targets: ['src/cart.ts:5'] }), /choose from total \(line 1\), subtotal \(line 10\)/);
  assert.throws(() => chosen({ targets: ['empty.ts'] }), /nothing is registered there/);
  assert.throws(() => chosen({ targets: [''] }), /is empty/);
  assert.throws(() => chosen({ includeFilePattern: ['CART'] }), /--include-file-pattern "CART"/);
  assert.throws(() => select({ tests: [], problems: [], files: [] }, ALL, { root, cwd: root }), /No tests found/);
});
