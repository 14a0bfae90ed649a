import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';

const HEAD = `import { combinations, registerUnittest } from 'difflogtest';\n`;
const outputOf = (log: string) =>
  log
    .trimEnd()
    .split('\n')
    .filter((line) => line && !line.startsWith('#'))
    .at(-1);

test('each entry of a table and each fixture is a test with a log of its own', async (t) => {
  const project = createProject(t, {
    'src/a.ts': `${HEAD}
      export const slug = registerUnittest({}, { cases: { plain: 'Hello', accents: 'Crème' } })((text) => text.length);
      export const last = registerUnittest({ k: 1 }, { args: [2], cases: [3] })(({ k }, a, b) => k * 100 + a * 10 + b);
      export const named = registerUnittest({}, { cases: async () => [{ name: 'one', n: 1 }] })(({ n }) => n);
      export const pairs = registerUnittest({}, { cases: combinations({ a: [1], b: [true] }) })(({ a }) => a);
      export const map = registerUnittest({}, { cases: new Map([['key', 7]]) })((n) => n);
      export const drawn = registerUnittest({}, { cases: () => [Math.random()], isolation: 'process' })((n) => n < 1);
      export const odd = registerUnittest({}, { cases: ['a', 'A', '..', 'x/y', 'a@b', '', 'é'.repeat(200)] })((s) => s.length);
      export const files = registerUnittest({}, { fixtures: './samples/**/*.md' })(
        ({ name, text, bytes }) => name + ' ' + (text === 'é\\n') + ' ' + bytes.length);
      export const folders = registerUnittest({}, { fixtures: './samples/*/' })(({ name }) => name);
      export class Shop {
        @registerUnittest({}, { cases: { two: 2 }, variant: 'x' })
        double(n: number) { return n * 2; }
      }`,
    'src/samples/intro.md': 'é\n',
    'src/samples/.hidden.md': '',
    'src/samples/deep/wide.md': Buffer.from('\ufeffé\r\n', 'utf16le'),
  });
  const { byName, exitCode, tests } = await project.report(['-u']);
  assert.equal(exitCode, 0, JSON.stringify(tests.filter(({ error }) => error)));
  const shown = (name: string) => {
    const logFile = byName[name]?.logFile ?? name;
    return `${logFile.replace('unittest_logs/src/a/', '')} ${outputOf(project.read(logFile))?.replaceAll(/['"]/g, '')}`;
  };
  assert.equal(byName['slug/accents']?.id, 'src/a.ts:slug/accents');
  const names = ['slug/accents', 'last/3', 'named/one', 'map/key', 'odd/a', 'odd/..', 'odd/x/y', 'odd/a@b', 'odd/'];
  assert.deepEqual([...names, 'files/intro.md', 'files/deep/wide.md', 'folders/deep', 'Shop.double/two'].map(shown), [
    'slug/accents.txt 5',
    'last/3.txt 123',
    'named/one.txt 1',
    'map/key.txt 7',
    'odd/a.txt 1',
    'odd/%2E%2E.txt 2',
    'odd/x%2Fy.txt 3',
    'odd/a%40b.txt 3',
    'odd/%.txt 0',
    'files/intro.md.txt intro.md true 3',
    'files/deep%2Fwide.md.txt deep/wide.md true 8',
    'folders/deep.txt deep',
    'Shop.double/two@x.txt 4',
  ]);
  assert.ok(byName['pairs/{ a: 1, b: true }'], Object.keys(byName).join());
  assert.equal(new Set(tests.map(({ logFile }) => logFile.toLowerCase())).size, 18);

  const again = await project.report(['--ci', 'src/a.ts:slug', 'src/a.ts:drawn', 'src/a.ts:odd/A']);
  assert.deepEqual([again.summary.passed, again.tests.length, again.obsolete], [4, 4, []]);
});

test('a list that is empty, faulty, unsteady or endless fails, and keeps its logs', async (t) => {
  const one = (settings: string) => `${HEAD}export const f = registerUnittest({}, ${settings})((n) => n);`;
  const faults: Record<string, [string, RegExp]> = {
    empty: ['{ cases: [] }', /There is none/],
    twice: [`{ cases: [{ name: 'a', n: 1 }, { name: 'a', n: 2 }] }`, /Two of them are named "a"/],
    unmatched: [`{ fixtures: './none/*.md' }`, /No file matches "\.\/none\/\*\.md"/],
    throwing: [`{ cases: () => { throw new Error('no table'); } }`, /cannot be listed.*no table/s],
    stuck: ['{ cases: () => new Promise(() => {}) }', /nothing can settle/],
    endless: ['{ cases: () => { for (;;); }, timeoutMinutes: 0.005 }', /cannot be listed.*time/is],
    unset: ['{ cases: undefined }', /must be an object or a list/],
    both: [`{ cases: [1], fixtures: '*.ts' }`, /both cases and fixtures/],
    unseen: ['Object.assign({}, { cases: [1] })', /cannot be seen without running/],
    unsteady: ['{ cases: () => [String(process.hrtime.bigint())] }', /no longer has/],
  };
  const sources = (settingsOf: (fault: string) => string) =>
    Object.fromEntries(Object.entries(faults).map(([name, [fault]]) => [`${name}.ts`, one(settingsOf(fault))]));
  const project = createProject(t, { ...sources(() => '{ cases: [1] }'), 'skipped.ts': one('{ cases: [1] }') });
  await project.run(['-u']);
  project.write({ ...sources((fault) => fault), 'skipped.ts': one('{ cases: () => missing(), skip: true }') });
  const { tests, obsolete, summary } = await project.report();
  for (const [name, [, message]] of Object.entries(faults))
    assert.match(tests.find(({ file }) => file === `${name}.ts`)?.error ?? '', message, name);
  assert.deepEqual(summary, { passed: 0, new: 0, failed: 10, skipped: 1 });
  assert.deepEqual(obsolete, ['unittest_logs/unseen/f/1.txt', 'unittest_logs/unsteady/f/1.txt']);
});

test('no list is computed for --dry-run, nor for a file that is left out', async (t) => {
  const project = createProject(t, {
    'a.ts': `${HEAD}import fs from 'node:fs';
      fs.writeFileSync('imported', '');
      export const computed = registerUnittest({}, { cases: () => [1, 2] })((n) => n);
      export const written = registerUnittest({}, { cases: { x: 1 } })((n) => n);`,
    'b.ts': `${HEAD}export const other = registerUnittest()(() => 1);`,
  });
  const listed = await project.report(['--dry-run']);
  assert.deepEqual(Object.keys(listed.byName), ['computed', 'written/x', 'other']);
  assert.ok(!project.exists('imported'));
  await project.run(['-u']);
  project.remove('imported');
  const { summary, obsolete } = await project.report(['b.ts']);
  assert.deepEqual([summary.passed, obsolete, project.exists('imported')], [1, [], false]);
});

test('other variants are kept, and a removed case is obsolete in all of them', async (t) => {
  const source = (list: string) => `${HEAD}
    export const f = registerUnittest({}, { variant: process.env.DB })(() => process.env.DB);
    export const g = registerUnittest({}, { variant: process.env.DB, cases: ${list} })((n) => n);`;
  const project = createProject(t, { 'a.ts': source('[1, 2]') });
  await project.run(['-u'], { env: { DB: 'pg' } });
  const env = { DB: 'lite' };
  const second = await project.report(['-u'], { env });
  assert.deepEqual([second.byName.f?.logFile, second.obsolete], ['unittest_logs/a/f@lite.txt', []]);
  project.write({ 'a.ts': source('[1]') });
  const removed = ['unittest_logs/a/g/2@lite.txt', 'unittest_logs/a/g/2@pg.txt'];
  const { exitCode, obsolete } = await project.report(['--ci', 'a.ts:g'], { env });
  assert.deepEqual([exitCode, obsolete], [1, removed]);
  assert.deepEqual((await project.run(['prune'], { env })).changed, removed);
});
