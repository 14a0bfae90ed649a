import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { checkout, createProject } from '../project.js';
import { needsTerminal, startInTerminal } from '../terminal.js';

const site = (name = 'site') => `import { attachPath, registerUnittest } from 'difflogtest';
export const ${name} = registerUnittest()(() => attachPath('site', 'site'));`;
const SITE = { 'site/a.txt': 'one\n', 'site/b.bin': Buffer.from([0, 13, 10, 10]), 'a.js': site() };

test('a fresh clone that converts line ends passes', async (t) => {
  const project = createProject(t, { ...SITE, '.gitattributes': 'site/** -text\nunittest_logs/** text\n' });
  await project.run(['-u']);
  project.git('add', '.');
  project.git('commit', '-qm', 'Add');
  project.git('clone', '-q', '-c', 'core.autocrlf=true', '.', '../clone');
  fs.mkdirSync(path.join(project.root, '../clone/node_modules'));
  fs.symlinkSync(checkout, path.join(project.root, '../clone/node_modules/difflogtest'), 'junction');
  const { exitCode, output } = await project.run(['--ci'], { cwd: '../clone' });
  assert.equal(exitCode, 0, output);
  assert.equal(project.git('-C', '../clone', 'status', '--porcelain'), '');
});

test('a renamed test whose file changed fails until it is accepted', async (t) => {
  const project = createProject(t, SITE);
  await project.run(['-u']);
  project.write({ 'a.js': site('pages'), 'site/a.txt': 'two\n' });
  const { exitCode, output } = await project.run();
  assert.equal(exitCode, 1, output);
  assert.match(output, /File site\/a.txt differs[^]*- one\s+\+ two/);
  await project.run(['accept']);
  await project.run(['prune']);
  assert.equal((await project.run(['--ci'])).exitCode, 0);
  assert.equal(project.git('ls-files', 'unittest_logs/a/site*'), '');
  assert.equal(project.git('show', ':unittest_logs/a/pages.files/site/a.txt'), 'two\n');
});

test('upgrade rewrites attached text, and keeps bytes', async (t) => {
  const old = createProject(t, {
    ...SITE,
    'site/a.txt': 'due 2031-01-15T10:00:00Z\n',
    'unittest_logs/gone/old.txt': 'a baseline in format 1\n',
  });
  const file = (name) => old.git('show', `:unittest_logs/a/site.files/site/${name}`);
  old.git('add', '.');
  await old.run(['-u']);
  assert.doesNotMatch(file('a.txt'), /2031/);
  await old.run(['prune']);
  const { exitCode, output } = await old.run(['upgrade']);
  assert.equal(exitCode, 0, output);
  assert.deepEqual([file('a.txt'), file('b.bin')], ['due 2031-01-15T10:00:00Z\n', '\0\r\n\n']);
  assert.equal((await old.run(['--ci'])).exitCode, 0);
});

test('a link inside an attached folder is refused', async (t) => {
  const project = createProject(t, SITE);
  fs.symlinkSync(project.home, path.join(project.root, 'site/out'), 'junction');
  const { exitCode, output } = await project.run();
  assert.deepEqual([exitCode, project.exists('unittest_logs/a/site.files')], [1, false]);
  assert.match(output, /Cannot attach site.out: it is a link/);
});

test("an adapter's log has files too", (t) => {
  const project = createProject(t, {
    ...SITE,
    'a.js': `import { test } from 'node:test';
import { attachPath } from 'difflogtest';
import { regtest } from 'difflogtest/node-test';
test('site', (t) => regtest(t, () => attachPath('site', 'site')));`,
  });
  const run = (env = {}) =>
    spawnSync(process.execPath, ['a.js'], { cwd: project.root, env: { ...project.env, ...env }, encoding: 'utf8' });
  assert.equal(run({ DIFFLOGTEST_UPDATE: '1' }).status, 0);
  assert.equal(run().status, 0);
  project.write({ 'site/a.txt': 'two\n' });
  const { status, stdout } = run();
  assert.equal(status, 1);
  assert.match(stdout, /File site\/a.txt differs/);
});

test('--watch sees a file added to an attached folder', needsTerminal, async (t) => {
  const project = createProject(t, SITE);
  await project.run(['-u']);
  const terminal = startInTerminal(project, ['--watch']);
  t.after(terminal.stop);
  await terminal.waitFor(/1 passed[^]*q quit/);
  project.write({ 'site/c.txt': 'three\n' });
  assert.match(await terminal.waitFor(/q quit/), /FAIL[^]*site\/c.txt/);
});
