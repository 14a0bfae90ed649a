import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadParser } from '../../src/discovery/load-parser.js';

const { findRegistrations } = loadParser();

const IMPORT = `import { registerUnittest, registerUnittest as r } from 'difflogtest';\n`;

function testsIn(source: string, extension = '.ts') {
  const { tests, problems } = findRegistrations(source, extension);
  assert.deepEqual(problems, [], source);
  return tests;
}
const namesIn = (source: string, extension?: string) => testsIn(source, extension).map(({ name }) => name);

test('a test is named by its setting, else by what holds it, else by its function', () => {
  const cases: [source: string, ...names: string[]][] = [
    [`export const a = r({})(function own() {});`, 'a'],
    [`const a = r({}, { name: 'set' })(f), b = r()(async () => 1);`, 'set', 'b'],
    ['const base = { name: `set` } as const; r({}, { ...base })(f);', 'set'],
    [`const a = r({ name: 'a kwarg' })(f);`, 'a'],
    [`r({})(function* own() {}); r({})(other); r({})(object.member);`, 'own', 'other', 'member'],
    [`export default r({})(function own() {});`, 'default'],
    [`module.exports = r({})(f); exports.a = r({})(f); exports['b c'] = r({})(f);`, 'default', 'a', 'b c'],
    [`const all = { a: r({})(f), 'b c': r({})(f), ['d']: r({})(f), 5: r({})(f) };`, 'a', 'b c', 'd', '5'],
    [`let a; a = (r<X>({})!(f) as F) satisfies F;`, 'a'],
    [`namespace N { export const a = r({})(f); } { const b = r({})(f); }`, 'a', 'b'],
    [`class C { static a = r({})(f); }`, 'a'],
    [`class C { @r({}) static a() {} @r({}, { name: 'set' }) static async b() {} }`, 'C.a', 'set'],
    [`export const C = class { @r({}) a() {} }; export default class { @r({}) b() {} }`, 'C.a', 'default.b'],
  ];
  for (const [source, ...names] of cases) assert.deepEqual(namesIn(IMPORT + source), names, source);
});

test('every way of importing registerUnittest is followed', () => {
  const cases: [setup: string, callee: string, extension?: string][] = [
    [`import { registerUnittest } from './testing.js';`, 'registerUnittest'],
    [`import * as d from 'difflogtest';`, 'd.registerUnittest'],
    [`import d from 'difflogtest';`, `d['registerUnittest']`, '.mjs'],
    [`import d = require('difflogtest');`, 'd.registerUnittest', '.cts'],
    [`import * as d from 'difflogtest'; import r = d.registerUnittest;`, 'r'],
    [`import * as d from 'difflogtest'; const { registerUnittest: r } = d;`, 'r'],
    [`const { registerUnittest } = require('difflogtest');`, 'registerUnittest', '.js'],
    [`const r = require('difflogtest').registerUnittest;`, 'r', '.cjs'],
    [`const d = require('difflogtest');`, '(0, d.registerUnittest)', '.cjs'],
    [`const d = __importStar(require('difflogtest'));`, 'd.registerUnittest', '.cjs'],
    [`let d; d = require('difflogtest');`, 'd.registerUnittest', '.js'],
    ['', `require('difflogtest').registerUnittest`, '.cjs'],
    [`const { registerUnittest: r } = await import('difflogtest');`, 'r', '.mts'],
    [`const { registerUnittest: r } = createRequire(import.meta.url)('difflogtest');`, 'r', '.mjs'],
    [`${IMPORT}const view = <p>it's</p>;`, 'r', '.tsx'],
    [`${IMPORT}const view = <p>it's</p>;`, 'r', '.jsx'],
    [`#!/usr/bin/env node\nconst d = require('difflogtest'), mode = 0755;`, 'd.registerUnittest', '.cjs'],
  ];
  for (const [setup, callee, extension] of cases) {
    assert.deepEqual(namesIn(`${setup}\nconst a = ${callee}({})(() => 1);`, extension), ['a'], setup);
  }
});

test('comments, types, namesakes and re-exports under the same name are neither tests nor problems', () => {
  for (const source of [
    `${IMPORT}// r({})(f)\nconst text = 'registerUnittest({})(f)'; type T = typeof r;`,
    `${IMPORT}function f(r) { return r({})(f); }`,
    `function registerUnittest() {} const a = registerUnittest({})(f);`,
    `const own = { registerUnittest() {} }; own.registerUnittest({})(f);`,
    `export { registerUnittest } from 'difflogtest';`,
    `${IMPORT}export { registerUnittest };`,
    `const { registerUnittest } = require('difflogtest'); module.exports = { registerUnittest };`,
    `exports.registerUnittest = require('difflogtest').registerUnittest;`,
  ]) {
    assert.deepEqual(namesIn(source), [], source);
  }
});

test('a registration that cannot be followed is one problem, with its line and cause', () => {
  const cases: [string, RegExp][] = [
    [`for (const n of [1]) r({})(f);`, /in a loop/],
    [`[1].forEach(() => r({})(f));`, /inside a function/],
    [`export const wrap = (fn) => r({})(fn);`, /inside a function/],
    [`function make() { class C { @r({}) static a() {} } }`, /inside a function/],
    [`import('difflogtest').then((d) => d.registerUnittest({})(f));`, /inside a function/],
    [`if (x) r({})(f);`, /under a condition/],
    [`const a = x && r({})(f);`, /under a condition/],
    [`try { r({})(f); } finally {}`, /try statement/],
    [`const shared = r({}); const a = shared(f);`, /not applied/],
    [`const alias = r; const a = alias({})(f);`, /stored or passed on/],
    [`wrap(r);`, /stored or passed on/],
    [`export { registerUnittest as check } from 'difflogtest';`, /another name/],
    [`export { r };`, /another name/],
    [`export default r;`, /another name/],
    [`exports.check = r;`, /another name/],
    [`class C { @r static a() {} }`, /not called/],
    [`class C { @r({}) static get a() { return 1; } }`, /methods of a class only/],
    [`class C { @r({}) static [key]() {} }`, /computed/],
    [`class C { @r({}) a() {} }`, /not exported/],
    [`class C { a = r({})(f); }`, /instance property/],
    [`r({})(() => 1);`, /no name/],
    [`const a = r({}, { name: 'a' + n })(f);`, /not a string literal/],
    [`const a = r({})(() => { ) });`, /Syntax error/],
  ];
  for (const [source, cause] of cases) {
    const { tests, problems } = findRegistrations(IMPORT + source, '.ts');
    assert.deepEqual([tests, problems.map(({ line }) => line)], [[], [2]], source);
    assert.match(problems[0]?.message ?? '', cause, source);
  }
  assert.match(findRegistrations('registerUnittest({})(f);', '.js').problems[0]?.message ?? '', /not imported/);
});

test('a line with several registrations that cannot be followed is one problem, since the line is its id', () => {
  const { problems } = findRegistrations(`${IMPORT}x ? r({})(f) : r({})(g); wrap(r);`, '.ts');
  assert.equal(problems.length, 1);
  assert.match(
    problems[0]?.message ?? '',
    /^This test is registered under a condition.*leave it out\. registerUnittest is stored/,
  );
  assert.equal(problems[0]?.message.match(/under a condition/g)?.length, 1);
});

test('a test carries its lines, its literal placement and its place in the order of evaluation', () => {
  const source = `${IMPORT}/** Doc. */\nconst outer = r({}, { isolation: 'process', serial: true })(\n  r({})(inner),\n);`;
  const locator = { form: 'function', total: 2 };
  assert.deepEqual(testsIn(source), [
    {
      name: 'outer',
      line: 3,
      endLine: 5,
      locator: { ...locator, index: 1 },
      literals: { isolation: 'process', serial: true },
    },
    { name: 'inner', line: 4, endLine: 4, locator: { ...locator, index: 0 } },
  ]);
});

test('an instance method records the name under which its class is exported', () => {
  for (const [statement, classExport] of [
    ['export { C as D };', 'D'],
    ['export default C;', 'default'],
    ['export = C;', 'module.exports'],
    ['module.exports = { C };', 'C'],
    ['Object.assign(exports, { E: C });', 'E'],
  ]) {
    const [found] = testsIn(`${IMPORT}class C { @r({}) a() {} }\n${statement}`);
    assert.deepEqual(found?.locator, { form: 'method', method: 'a', isStatic: false, index: 0, classExport });
  }
});

test('scopes are followed in every kind of file, also after one that nests too deeply', () => {
  const shadowing = `class C { #r = 1; m(r) { return r(this.#r); } } function g() {} g.x = 1; g['y'] = 2;\n`;
  const source = `${IMPORT}${shadowing}export const a = r({})(g);`;
  const deep = findRegistrations(`${IMPORT}${shadowing}x${'.x'.repeat(50_000)};`, '.ts');
  assert.match(deep.problems[0]?.message ?? '', /nests too deeply/);
  for (const extension of ['.js', '.jsx', '.mts', '.tsx']) assert.deepEqual(namesIn(source, extension), ['a']);
  assert.deepEqual(namesIn(`${source} namespace N { export const r = 1; r + 1; }`), ['a']);
  assert.match(
    findRegistrations('const a = registerUnittest({})(f);', '.ts').problems[0]?.message ?? '',
    /not imported/,
  );
});

test("TypeScript's syntax in a JavaScript file is one syntax error", () => {
  for (const line of ['let n: number;', 'interface I {}', 'enum E {}', 'f(x!);', 'f(x as Y);']) {
    const { tests, problems } = findRegistrations(`${IMPORT}${line}\nconst a = r({})(f);`, '.mjs');
    assert.deepEqual([tests, problems.map(({ line }) => line)], [[], [2]], line);
    assert.match(problems[0]?.message ?? '', /only be used in TypeScript/);
  }
  assert.deepEqual(namesIn(`${IMPORT}class A extends B {} const a = r({ x: null, y: void 0, z: this })(f);`, '.js'), [
    'a',
  ]);
});
