import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { Loader } from '../../src/loader/loader.js';
import { replaceExport } from '../../src/loader/replace-export.js';
import { link } from '../../src/loader/syntax/link.js';
import { createProject } from '../project.js';

const compiledOf = (source: string) =>
  link({ code: source }, { path: 'a.js', source, kind: 'project', isEsm: true, emit: {} }).compiled;

test('a module is inert only if it just makes values', () => {
  for (const source of [
    `import { a } from 'a'; export * from 'b'; export const f = () => a(); export default f;`,
    'const n = -1 * 2; export const table = { n, list: [/a/, `b`, g], get x() { return y; } }; function g() {}',
    'export class A { x = run(); static y = 1; m() {} } export const B = A;',
  ])
    assert.equal(compiledOf(source).isInert, true, source);
  for (const source of [
    ...['f()', 'new A()', 'a.b', 'someGlobal', 'imported', 'later', '[...a]', '{ ...a }', '{ [a]: 1 }', '`${a}`'],
    ...['a + 1', '1n / 0n', '1 in 2', 'await 1', 'a`b`', 'class extends a {}', 'class { static {} }'],
    ...['class { static x = f() }', 'class a { static [a] }', '1; const { b } = a', '1; a.b = 1', `import('a')`],
  ].map((value) => `import { imported } from 'a'; const a = {}; export const x = ${value}; const later = 1;`))
    assert.equal(compiledOf(source).isInert, false, source);
});

test('exports are listed, and those that nothing changes later are constants', () => {
  const { locals, namespaces, imports, constants } = compiledOf(`import { a } from 'a'; export { a as b };
    export * as all from 'c'; export * from 'd'; export let early, late; early = 1; (() => late++), (early) => early++;`);
  assert.deepEqual(Object.fromEntries(locals ?? []), { early: 'early', late: 'late' });
  assert.deepEqual([namespaces, constants], [[['all', 1]], ['early']]);
  assert.deepEqual(
    imports?.map(({ use, forwards }) => `${use} ${forwards.join()}`),
    ['names a,b', 'namespace ', 'star '],
  );
});

function loaderFor(t: TestContext, file: string, source: string) {
  const user = `import { query } from './${file}'; import * as db from './${file}'; import { renamed } from './barrel.js';
    import * as barrel from './barrel.js'; export { db, barrel };
    export const read = () => [query(), db.query(), renamed(), barrel.query()].join();`;
  const barrel = `export * from './${file}'; export { query as renamed } from './${file}';`;
  const { root } = createProject(
    t,
    { [file]: source, 'barrel.js': barrel, 'a.js': user, 'b.js': user },
    { git: false },
  );
  const compile = (request: Parameters<typeof link>[1]) => link({ code: request.source }, request);
  return new Loader({ root, compiler: { compile, close: () => undefined } });
}

for (const [file, source] of [
  ['constant.js', `export const query = () => 'real';`],
  ['changing.js', `export let query = () => 'real'; export const set = (to) => (query = to);`],
  ['common.cjs', `exports.query = () => 'real';`],
]) {
  test(`an export of ${file} is replaced for earlier and later importers, and put back`, async (t) => {
    for (const through of ['db', 'barrel']) {
      const loader = loaderFor(t, file, source);
      const earlier = await loader.import('./a.js');
      const target = earlier[through] as object;
      const undo = replaceExport(loader.modules, target, 'query', () => 'fake');
      const later = await loader.import('./b.js');
      const read = () => [earlier, later].map((each) => (each.read as () => string)());
      assert.deepEqual(read(), Array(2).fill('fake,fake,fake,fake'));
      undo();
      assert.deepEqual(read(), Array(2).fill('real,real,real,real'));
      assert.throws(() => replaceExport(loader.modules, target, 'nope', 1), /no export named 'nope'/);
    }
  });
}

test('an export that cannot be replaced is an error', async (t) => {
  const loader = loaderFor(t, 'frozen.cjs', 'module.exports = Object.freeze({ query() {} });');
  const { db } = await loader.import('./a.js');
  assert.throws(() => replaceExport(loader.modules, db as object, 'query', 1), /read-only/);
  assert.throws(() => replaceExport(loader.modules, {}, 'query', 1), /no module/);
});
