import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';
import { HOSTS, nodeTest, runHost } from './hosts.js';

// Each case is an ordinary test until MARKED is set, when its result changes too.
const CASES: Record<string, string> = {
  'node:test': `
    test('skips', (t) => call(t, () => { if (marked) return t.skip(); return value; }));
    test('skips first', async (t) => { if (marked) t.skip(); await null; await call(t, () => value); });
    test('to do', (t) => call(t, () => { if (marked) t.todo(); return value; }));
    test('to do by option', { todo: marked }, (t) => call(t, () => value));
    const canExpect = Number.parseInt(process.versions.node) >= 26;
    test('fails', canExpect ? { expectFailure: marked } : { todo: marked }, (t) => call(t, () => value));
    if (marked) test('new', (t) => call(t, () => t.skip()));`,
  Vitest: `
    test('skips', (t) => call(t, () => { if (marked) t.skip(); return value; }));
    test('catches its skip', (t) => call(t, () => { try { if (marked) t.skip(); } catch {} return value; }));
    (marked ? test.fails : test)('fails', (t) => call(t, () => value));
    if (marked) test.fails('new', (t) => call(t, () => value));
    test.extend({ db: ({}, use) => use(['row']) })('fixture', ({ task, db }) => call({ task }, () => db));`,
  Jest: `
    (marked ? it.failing : it)('fails', () => regtest(() => value));
    (marked ? it.concurrent.failing : it)('fails beside others', () => regtest(() => value));
    (marked ? it.failing : it)('throws', () => regtest(() => { if (marked) throw new Error('known'); }));
    if (marked) it.failing('new', () => regtest(() => value));`,
};

test('options that another runner cannot follow are named, once for a file', (t) => {
  const project = createProject(t, {
    'difflogtest.config.json': '{ "dom": "jsdom", "timers": "virtual", "recordHttp": true }',
    'a.test.mjs': `${nodeTest.header} check('one', () => 1); check('two', () => 2);`,
  });
  const { exitCode, output } = runHost(project, nodeTest);
  assert.equal(exitCode, 0, output);
  assert.deepEqual(output.match(/\w+(?= does not apply in another runner)/g), ['dom', 'timers', 'recordHttp']);
});

for (const host of HOSTS) {
  test(`${host.name}: a skipped test and an expected failure write nothing, and a late line fails`, (t) => {
    const source = `${host.header}
      const marked = Boolean(process.env.MARKED), value = marked ? 'wrong' : 'right';
      ${CASES[host.name]}
      test('late', async (t) => {
        const forgets = () => { fs.promises.stat('.').then(() => getLogger().info('lost line')); };
        if (!marked) await call(t, forgets).catch((error) => fs.writeFileSync('late', error.message));
      });`;
    const project = createProject(t, { [`a.test.${host.extension}`]: source }, { packages: host.packages });
    // Choosing tests by name marks node:test's root as skipped.
    const chosen = host === nodeTest ? { ...host, command: [...host.command, '--test-name-pattern=^[a-z]'] } : host;
    const first = runHost(project, chosen, { DIFFLOGTEST_UPDATE: '1' });
    assert.equal(first.exitCode, 0, first.output);
    assert.match(project.read('late'), /An await is missing[^]*lost line/);
    assert.match(project.git('ls-files'), /fails\.txt/);
    project.git('add', '--force', 'unittest_logs');
    project.git('commit', '--message', 'Accept');

    const { exitCode, output } = runHost(project, host, { MARKED: '1', DIFFLOGTEST_UPDATE: '1' });
    assert.equal(exitCode, 0, output);
    assert.equal(project.git('status', '--porcelain', '--ignored', 'unittest_logs'), '');
  });
}
