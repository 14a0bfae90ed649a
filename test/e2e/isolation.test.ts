import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IMPORTS, readLog } from '../log-sections.js';
import { createProject } from '../project.js';
import type { Report } from '../project.js';

const PRELUDE = `${IMPORTS}import fs from 'node:fs';
const pause = (ms) => new Promise((done) => setTimeout(done, ms));
/** Throws if another test holds the lock. */
async function holding(lock) { fs.mkdirSync(lock); await pause(150); fs.rmdirSync(lock); }
/** Returns only if the other test runs at the same time. */
async function meet(me, other) { fs.writeFileSync(me, ''); while (!fs.existsSync(other)) await pause(5); }
`;

const placesOf = ({ tests }: Report) =>
  Object.fromEntries(tests.map(({ name, isolation, error, diff }) => [name, error ?? diff ?? isolation]));

test('a test that needs a process moves there by itself, and starts there next time', async (t) => {
  const source = `${PRELUDE}
const changesFolder = registerUnittest()(() => {
  fs.appendFileSync('starts', 'x');
  logger.info('once');
  try { process.chdir('sub'); } catch { return 'refused'; }
  return fs.readdirSync('.');
});
const bcrypt = registerUnittest()(async () => {
  const { default: bcrypt } = await import('bcrypt');
  return bcrypt.compare('secret', await bcrypt.hash('secret', 4));
});
const xxhash = registerUnittest()(async () => (await import('@node-rs/xxhash')).xxh32(''));
const asks = registerUnittest({}, { isolation: 'process' })(() => 1);
const computes = registerUnittest({}, { isolation: 'PROCESS'.toLowerCase() })(() => 1);
const stays = registerUnittest()(() => fs.existsSync('a.js'));
`;
  const project = createProject(t, { 'a.js': source, 'sub/inside': '' }, { packages: ['bcrypt', '@node-rs/xxhash'] });
  const moved = Object.fromEntries(
    ['changesFolder', 'bcrypt', 'xxhash', 'asks', 'computes'].map((n) => [n, 'process']),
  );
  assert.deepEqual(placesOf(await project.report()), { ...moved, stays: 'thread' });
  assert.deepEqual(readLog(project, 'a/changesFolder'), { lines: '[INFO] once', output: '[\n  "inside",\n]' });
  assert.deepEqual(
    ['bcrypt', 'xxhash', 'stays'].map((name) => readLog(project, `a/${name}`).output),
    ['true', String(0x02cc5d05), 'true'],
  );
  assert.equal(project.read('starts'), 'xx');

  assert.equal((await project.report()).summary.passed, 6);
  assert.equal(project.read('starts'), 'xxx');

  project.write({ 'a.js': source.replace("process.chdir('sub')", "return ['inside']") });
  assert.deepEqual(placesOf(await project.report(['a.js:changesFolder'])), { changesFolder: 'thread' });
});

test('serial tests never overlap, wherever they run, while two tests of one file run side by side', async (t) => {
  const project = createProject(t, {
    'a.js': `${PRELUDE}
const left = registerUnittest()(() => meet('left', 'right'));
const right = registerUnittest()(() => meet('right', 'left'));
const first = registerUnittest({}, { serial: true })(() => holding('lock'));
const second = registerUnittest({}, { serial: true })(() => holding('lock'));
const computed = registerUnittest({}, { serial: Boolean(1) })(() => holding('lock'));
const apart = registerUnittest({}, { serial: true, isolation: 'process' })(() => holding('lock'));
const moves = registerUnittest({}, { serial: true })(() => { process.chdir('.'); return holding('lock'); });
`,
  });
  assert.deepEqual(placesOf(await project.report(['--workers', '3', '--timeout-minutes', '0.5'])), {
    ...Object.fromEntries(['left', 'right', 'first', 'second', 'computed'].map((name) => [name, 'thread'])),
    apart: 'process',
    moves: 'process',
  });
});

test('gpus gives each test a process and a device that no other test has meanwhile', async (t) => {
  const project = createProject(t, {
    'a.js': `${PRELUDE}
const device = process.env.CUDA_VISIBLE_DEVICES;
async function use() { fs.appendFileSync('devices', device); await holding(device); return process.env.CUBLAS_WORKSPACE_CONFIG; }
const left = registerUnittest()(() => meet('left', 'right').then(use));
const right = registerUnittest()(() => meet('right', 'left').then(use));
const third = registerUnittest({}, { isolation: 'thread' })(use);
const fourth = registerUnittest()(use);
`,
  });
  const report = await project.report(['--gpus', '3', '--gpus', '5', '--workers', '4', '--timeout-minutes', '0.5']);
  assert.deepEqual(Object.values(placesOf(report)), Array(4).fill('process'));
  assert.deepEqual(new Set(project.read('devices')), new Set('35'));
  assert.equal(readLog(project, 'a/third').output, '":4096:8"');
});

test('sharedPackages stay loaded in a thread, and their globals show only to tests that import them', async (t) => {
  const counted = (name: string) => `require('fs').appendFileSync('${name}.loads', 'x');`;
  const using = (name: string) => `${IMPORTS}import '${name}';
const one = registerUnittest()(() => globalThis.patched);
const two = registerUnittest()(() => globalThis.patched);
`;
  const project = createProject(t, {
    'node_modules/@scope/trusted/index.js': counted('trusted'),
    'node_modules/other/index.js': counted('other'),
    'node_modules/patcher/index.js': 'globalThis.patched = true;',
    'a.js': using('@scope/trusted'),
    'b.js': using('patcher'),
    'c.js': using('other'),
  });
  await project.report(['--workers', '1', '--shared-packages', '@scope/trusted', '--shared-packages', 'patcher']);
  assert.deepEqual([project.read('trusted.loads'), project.read('other.loads')], ['x', 'xx']);
  assert.deepEqual(
    ['b/one', 'b/two', 'c/one'].map((log) => readLog(project, log).output),
    ['true', 'true', 'undefined'],
  );
});

test("the caller's time zone, locale, colour and input do not reach a test", async (t) => {
  const project = createProject(t, {
    'a.js': `${PRELUDE}import tty from 'node:tty';
const look = () => [
  new Date(0).getHours(),
  (1234.5).toLocaleString(),
  'ä'.localeCompare('z'),
  tty.WriteStream.prototype.getColorDepth(),
  fs.readFileSync(process.platform === 'win32' ? 0 : '/dev/stdin').length,
].join(' ');
const inThread = registerUnittest()(look);
const inProcess = registerUnittest({}, { isolation: 'process' })(look);
`,
  });
  const swedish = 'sv_SE.UTF-8';
  const env = { TZ: 'Asia/Tokyo', LANG: swedish, LC_ALL: swedish, LC_MESSAGES: swedish, FORCE_COLOR: '3' };
  const outputs = () => ['inThread', 'inProcess'].map((name) => readLog(project, `a/${name}`).output);
  assert.deepEqual(placesOf(await project.report([], { env })), { inThread: 'thread', inProcess: 'process' });
  assert.deepEqual(outputs(), Array(2).fill('"0 1,234.5 -1 1 0"'));

  project.remove('unittest_logs');
  await project.report(['--timezone', 'system', '--locale', 'de-DE'], { env });
  assert.deepEqual(outputs(), Array(2).fill('"9 1.234,5 -1 1 0"'));
});

test('where threads fail as they start, tests run in processes', async (t) => {
  const project = createProject(t, {
    'no-threads.cjs': `if (require('node:worker_threads').workerData?.workers) throw new Error('No threads here');`,
    'a.js': `import { registerUnittest } from 'difflogtest';
export const one = registerUnittest()(() => 1);
export const two = registerUnittest()(() => 2);`,
  });
  const { tests } = await project.report([], { env: { NODE_OPTIONS: '--require ./no-threads.cjs' } });
  assert.deepEqual(
    tests.map(({ status, isolation }) => `${status} ${isolation}`),
    ['new process', 'new process'],
  );
});
