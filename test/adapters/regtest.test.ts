import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createRandom } from '../../src/runtime/random.js';
import { createProject } from '../project.js';
import { HOSTS, nodeTest, runHost, vitest } from './hosts.js';

const CONFIG = `export default {
  sortKeys: true, defaultSeed: 7, now: '2020-01-02', maxLogMib: 0.01, verbosity: { debug: true }, tolerance: 0.01,
  extraReplacements: [{ name: 'pin', pattern: 'pin \\\\d+', replacement: '<PIN>' }],
  converters: { post: [(text: string) => text.replace('colour', 'color')] },
  serializers: [{ test: (value: any) => value?.cents, print: (value: any) => '$' + value.cents / 100 }],
};`;

const CASES = `
  const pause = () => new Promise((resolve) => setTimeout(resolve, 5));
  describe('outer', () => describe('inner', () => { check('all', (out) => {
    out.write('colour pin 123');
    out.print({ b: new Map([[1, [new Date()]]]), a: { cents: 250 } });
    out.capture(() => { console.log('said', 1); process.stderr.write('raw\\n'); });
    console.log('not captured');
    getLogger().debug('logged');
    sample('half', () => 1 / 2);
    note('noted');
    return process.env.CHANGE ? 1.001 : 1;
  }); }));
  together('both', () => {
    for (const name of ['a', 'b']) check(name, (out) => out.capture(async () => {
      for (let turn = 0; turn < 2; turn++) { await pause(); console.log(name); getLogger().info(Math.random()); }
    }), concurrent);
  });
  test('named', async (t) => {
    await call(t, () => 1);
    await call(t, () => 2, { name: 'second' });
    if (isUnittestMode() || new Date().getFullYear() === 2020) throw new Error('The session leaked.');
  });
  test('faked', async (t) => { fake(); try { await call(t, () => process.env.CHANGE ?? 'same'); } finally { unfake(); } });
  let attempts = 0;
  if (typeof retried === 'function') describe('again', () => { retried('retried', async (t) => {
    await call(t, (out) => { out.write('once'); if (attempts++ === 0) throw new Error('flaky'); });
  }); });`;

const MISTAKES = `
  check('twin', () => 1); check('twin', () => 1);
  test('twice', async (t) => { await call(t, () => 1); await call(t, () => 1); });
  check('throws', (out) => { out.write('before'); throw new RangeError('on purpose'); });
  check('large', (out) => { try { out.write('x'.repeat(20000)); } catch { return 'caught'; } });`;

const body = (log: string) => log.split('\n').filter((line) => line !== '' && !line.startsWith('# -'));

for (const host of HOSTS) {
  test(`regtest makes, compares and updates logs inside ${host.name}`, async (t) => {
    const [main, other, wrong] = ['main', 'other', 'wrong'].map((name) => `${name}.test.${host.extension}`);
    const project = createProject(
      t,
      {
        'difflogtest.config.ts': CONFIG,
        [`${main}`]: host.header + CASES,
        [`${other}`]: `${host.header} for (let n = 0; n < 8; n++) check('n' + n, () => n);`,
      },
      { packages: host.packages },
    );
    const logOf = (title: string, file = main) =>
      `unittest_logs/@adapters/${file}/${title.replaceAll(' > ', host.name === 'Jest' ? ' ' : ' %3E ')}.txt`;

    const first = runHost(project, host, { DIFFLOGTEST_UPDATE: '1', DIFFLOGTEST_TEE: '1' });
    assert.equal(first.exitCode, 0, first.output);
    assert.match(first.output, /\[DEBUG\] logged/);
    assert.equal(project.git('ls-files', '--others', '--exclude-standard', '*.txt'), '');
    assert.equal(project.git('ls-files', `*${other}/*.txt`).trim().split('\n').length, 8);
    assert.deepEqual(body(project.read(logOf('outer > inner > all'))), [
      '[TEXT] color <PIN>',
      ...['[VALUE] {', '  a: $2.5,', '  b: Map {', '    1 => [', '      Date(2020-01-02T00:00:00.000Z),'],
      ...['    ],', '  },', '}', '[STDOUT] said 1', '[STDERR] raw', '[DEBUG] logged', '[SAMPLE] half: 0.5', '1'],
    ]);
    assert.equal(project.read(logOf('outer > inner > all').replace(/txt$/, 'log')), 'noted\n');
    for (const name of ['a', 'b']) {
      const random = createRandom();
      random.reseed(7);
      const turn = () => [`[STDOUT] ${name}`, `[INFO] ${random()}`];
      assert.deepEqual(body(project.read(logOf(`both > ${name}`))), [...turn(), ...turn(), 'undefined']);
    }
    assert.deepEqual(body(project.read(logOf('named - second'))), ['2']);
    if (host !== nodeTest) assert.deepEqual(body(project.read(logOf('again > retried'))), ['[TEXT] once', 'undefined']);

    project.remove(`${other}`);
    project.write({ [`${wrong}`]: host.header + MISTAKES });
    const second = runHost(project, host, { CHANGE: 'changed' });
    assert.equal(second.exitCode, 1);
    const messages = [
      /- "same"/,
      /\+ "changed"/,
      /the same title, "twin"/,
      /twice for "twice"/,
      /on purpose/,
      /maxLogMib/,
    ];
    for (const message of messages) assert.match(second.output, message);
    assert.ok(!project.exists(`${logOf('outer > inner > all')}.new`), 'it is within the tolerance');
    assert.match(
      project.read(`${logOf('throws', wrong)}.new`),
      /before[^]*UNITTEST ERROR[^]*on purpose[^]*wrong\.test/,
    );
    assert.ok(!project.exists(logOf('throws', wrong)) && !project.exists(logOf('large', wrong)));

    assert.match((await project.run(['accept', `${main}`])).output, /^1 log accepted/m);
    assert.match(project.git('show', `:${logOf('faked')}`), /"changed"/);
  });
}

test('the commands work in a project that has only adapter tests', async (t) => {
  const source = `${nodeTest.header} check('value', () => process.env.VALUE);`;
  const files = Object.fromEntries(['a', 'b', 'sub/c'].map((name) => [`${name}.test.mjs`, source]));
  const project = createProject(t, files);
  const logOf = (name: string) => `unittest_logs/@adapters/${name}.test.mjs/value.txt`;

  const missing = runHost(project, nodeTest, { CI: '1', VALUE: 'one' });
  assert.equal(missing.exitCode, 1);
  assert.match(missing.output, /no accepted baseline/);
  assert.match((await project.run(['accept'])).output, /3 logs accepted/);

  const staged = project.git('ls-files', '--stage');
  assert.equal(runHost(project, nodeTest, { DIFFLOGTEST_UPDATE: 'no', VALUE: 'two' }).exitCode, 1);
  const misspelt = runHost(project, nodeTest, { DIFFLOGTEST_UPDATE: 'perhaps', VALUE: 'two' });
  assert.match(misspelt.output, /DIFFLOGTEST_UPDATE must be .*perhaps/);
  assert.deepEqual([misspelt.exitCode, project.git('ls-files', '--stage')], [1, staged]);

  const changed = runHost(project, nodeTest, { DIFFLOGTEST_DIFF: '0', VALUE: 'two' });
  assert.match(changed.output, /The log differs/);
  assert.doesNotMatch(changed.output, /"two"/);
  const rejected = await project.run(['reject', 'sub'], { env: { DIFFLOGTEST_UPDATE: '1' } });
  assert.deepEqual(rejected.changed, [logOf('sub/c'), `${logOf('sub/c')}.new`]);
  assert.deepEqual((await project.run(['review', 'a.test.mjs'], { input: 'a\n' })).changed, [`${logOf('a')}.new`]);

  project.remove('sub');
  assert.deepEqual((await project.run(['prune'])).changed, [
    logOf('sub/c').replace('value.txt', 'index.js'),
    logOf('sub/c'),
  ]);
  assert.equal(project.git('ls-files', '*.js').trim().split('\n').length, 2);
});

test('a Vitest test that does not await regtest fails, and one whose soft assertion failed accepts no log', (t) => {
  const source = `${vitest.header} import { expect } from 'vitest';
    test('forgets', (t) => { call(t, () => new Promise((done) => setTimeout(done, 500))); });
    check('inside', () => { expect.soft(1).toBe(2); });
    test('before', { repeats: 1 }, (t) => { expect.soft(1).toBe(2); return call(t, () => 1); });
    let attempts = 0;
    test('mended', { retry: 1 }, (t) => call(t, () => { expect.soft(++attempts).toBe(2); return attempts; }));`;
  const logOf = (title: string) => `unittest_logs/@adapters/a.test.mjs/${title}.txt`;
  const project = createProject(t, { 'a.test.mjs': source, [logOf('inside')]: 'old\n' }, { packages: vitest.packages });
  project.git('add', '.');
  const { exitCode, output } = runHost(project, vitest, { DIFFLOGTEST_UPDATE: '1' });
  assert.equal(exitCode, 1);
  assert.match(output, /The test ended before regtest did/);
  assert.match(output, /inside\.txt was not accepted, because its test has failed/);
  assert.equal(project.git('show', `:${logOf('inside')}`), 'old\n');
  assert.equal(project.git('ls-files', logOf('before'), logOf('forgets')), '');
  assert.deepEqual(body(project.git('show', `:${logOf('mended')}`)), ['2']);
});
