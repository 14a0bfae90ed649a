import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IMPORTS } from '../log-sections.js';
import { createProject } from '../project.js';

const testOf = (imports, body) => `${IMPORTS}${imports}\nconst test = registerUnittest()(async () => { ${body} });`;
const FS = `import fs from 'node:fs';`;

/** By file: a test with one kind of input, and an edit of that input. */
const KINDS = {
  untouched: [
    testOf(`${FS} import './same/lib.js';`, `return fs.readFileSync('same/data.txt', 'utf8') + process.env.SAME;`),
  ],
  own: [testOf('', 'return 1;'), { 'own.ts': testOf('', 'return 1 + 0;') }],
  module: [testOf(`import './lib/outer.js';`, ''), { 'lib/inner.ts': 'export const a = 2;' }],
  dynamic: [testOf('', `await import('./lib/' + 'late.js');`), { 'lib/late.ts': 'export const a = 2;' }],
  shadowed: [testOf(`import './lib/plain';`, ''), { 'lib/plain.ts': 'export {};' }],
  optional: [testOf('', `await import('./lib/absent.js').catch(() => {});`), { 'lib/absent.ts': 'export {};' }],
  tsconfig: [
    testOf(`import './typed/a.js';`, ''),
    { 'typed/tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }' },
  ],
  package: [testOf(`import 'dep';`, ''), { 'node_modules/dep/inner.js': 'exports.a = 22;' }],
  file: [
    testOf(`import { readFile } from 'node:fs/promises';`, `await readFile(new URL('data/a.txt', import.meta.url));`),
    { 'data/a.txt': 'b' },
  ],
  stream: [testOf(FS, `await fs.createReadStream('data/s.txt').toArray();`), { 'data/s.txt': 'b' }],
  status: [
    testOf(FS, `const fd = fs.openSync('data/m.txt'); fs.fstatSync(fd); fs.closeSync(fd);`),
    { 'data/m.txt': 'a' },
  ],
  missing: [testOf(FS, `fs.existsSync('data/none.txt');`), { 'data/none.txt': '' }],
  folder: [testOf(FS, `fs.readdirSync('list');`), { 'list/b.txt': '' }],
  tree: [testOf(FS, `fs.readdirSync('deep', { recursive: true });`), { 'deep/er/b.txt': '' }],
  variable: [testOf('', 'process.env.MODE;')],
  baseline: [testOf('', '')],
  process: [testOf(`import { execFileSync } from 'node:child_process';`, `execFileSync('git', ['--version']);`)],
  socket: [
    testOf(
      `import net from 'node:net';`,
      `await new Promise((done) => { const server = net.createServer().listen(0, '127.0.0.1', () => server.close(done)); });`,
    ),
  ],
};
const DATA = {
  'same/lib.ts': '',
  'same/data.txt': 'a',
  'lib/outer.ts': `import './inner.js';`,
  'lib/inner.ts': 'export const a = 1;',
  'lib/late.ts': 'export const a = 1;',
  'lib/plain.js': 'export {};',
  'typed/a.ts': '',
  'node_modules/dep/index.js': `require('./inner');`,
  'node_modules/dep/inner.js': 'exports.a = 1;',
  'data/a.txt': 'a',
  'data/s.txt': 'a',
  'data/m.txt': 'a',
  'list/a.txt': '',
  'deep/er/a.txt': '',
};

const ran = ({ tests }) => tests.filter(({ reason }) => reason !== 'unchanged').map(({ file }) => file.slice(0, -3));

test('--changed skips a test until something that it used changes', async (t) => {
  const sources = Object.entries(KINDS).map(([name, [source]]) => [`${name}.ts`, source]);
  const project = createProject(t, { ...DATA, ...Object.fromEntries(sources) });
  const all = Object.keys(KINDS).sort();
  await project.run(['-u']);
  assert.equal((await project.report()).summary.passed, all.length);

  await t.test('only tests that start a process or open a socket run', async () => {
    const report = await project.report(['--changed'], { env: { UNREAD: '1' } });
    assert.deepEqual(ran(report), ['process', 'socket']);
    assert.equal(report.summary.skipped, all.length - 2);
  });
  const env = { MODE: 'other' };
  await t.test('each kind of input brings its test back, and no other', async () => {
    for (const [, edit] of Object.values(KINDS)) project.write(edit ?? {});
    project.write({ 'unittest_logs/baseline/test.txt': 'another' });
    project.git('add', 'unittest_logs');
    assert.deepEqual(
      ran(await project.report(['--changed'], { env })),
      all.filter((name) => name !== 'untouched'),
    );
  });
  await t.test('a test that failed runs again', async () => {
    assert.deepEqual(ran(await project.report(['--changed'], { env })), ['baseline', 'process', 'socket']);
  });
  await t.test('another option or another install brings all back', async () => {
    assert.deepEqual(ran(await project.report(['--changed', '--sort-keys'], { env })), all);
    project.write({ 'node_modules/.package-lock.json': '{}' });
    assert.deepEqual(ran(await project.report(['--changed', '--sort-keys'], { env })), all);
  });
});

test("what a shared package or the config's imports read counts for every test", async (t) => {
  const project = createProject(t, {
    'node_modules/dep/index.js': 'exports.mode = process.env.MODE;',
    'rules.ts': 'export const suffix = "";',
    'difflogtest.config.ts': `import { suffix } from './rules.js';
      export default { workers: 1, sharedPackages: ['dep'], converters: { post: [(text) => text + suffix] } };`,
    'a.ts': testOf(`import { mode } from 'dep';`, 'return mode;'),
    'b.ts': testOf(`import { mode } from 'dep';`, 'return mode;'),
  });
  await project.run(['-u']);
  await project.run();
  assert.equal((await project.report(['--changed'], { env: { MODE: '1' } })).summary.failed, 2);
  await project.run();
  project.write({ 'rules.ts': 'export const suffix = "!";' });
  assert.equal((await project.report(['--changed'])).summary.failed, 2);
  project.write({ 'rules.ts': 'export const suffix = process.env.SUFFIX ?? "";' });
  await project.run();
  assert.equal((await project.report(['--changed'], { env: { SUFFIX: '!' } })).summary.failed, 2);
});
