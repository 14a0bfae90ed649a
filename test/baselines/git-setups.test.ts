import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { discover } from '../../src/discovery/discover.js';
import { checkout, createProject } from '../project.js';
import { createStore, FILE, logOf } from './open-store.js';

const [A, B] = [logOf('1'), logOf('2')];
const source = (value: number) =>
  `import { registerUnittest } from 'difflogtest';\nexport const total = registerUnittest({})(() => ${value});\n`;
const needsLfs = { skip: !process.env.CI && spawnSync('git-lfs', ['version']).status !== 0 && 'git-lfs is missing' };

test('ignore rules and tracked files match in any letter case exactly under core.ignorecase', async (t) => {
  const project = createProject(t, { 'Api/a.ts': source(1), 'gen/a.ts': source(1), 'sub/out/a.ts': source(1) });
  project.git('add', 'Api');
  fs.renameSync(path.join(project.root, 'Api'), path.join(project.root, 'api'));
  project.write({ '.gitignore': 'node_modules\nGen/\napi/\n', 'sub/.gitignore': 'OUT\n' });
  const cases = { true: ['api/a.ts'], yes: ['api/a.ts'], false: ['gen/a.ts', 'sub/out/a.ts'] };
  for (const [setting, expected] of Object.entries(cases)) {
    project.git('config', 'core.ignorecase', setting);
    const { tests } = await discover({ root: project.root, skipDirs: [] });
    assert.deepEqual(
      tests.map(({ file }) => file),
      expected,
      setting,
    );
  }
});

test("under core.ignorecase, baselines are read and staged in the index's spelling of their folders", async (t) => {
  const store = createStore(t);
  store.commit({ 'Logs/A/t.txt': A });
  store.remove('Logs');
  store.write({ [FILE]: A, 'logs/a/new.txt': A });
  store.git('config', 'core.ignorecase', 'true');
  assert.equal(await store.verdict(B), 'failed differs index');
  await store.accept('a/t.txt', 'a/new.txt');
  assert.equal(store.git('ls-files', '*.txt'), 'Logs/A/new.txt\nLogs/A/t.txt\n');
  assert.equal(store.git('show', ':Logs/A/t.txt'), B);
});

test('an LFS pointer is never compared, and content that LFS has fetched is used', needsLfs, async (t) => {
  const store = createStore(t, { '.gitattributes': '*.txt filter=lfs -text\n' });
  store.git('lfs', 'install', '--local');
  store.commit({ [FILE]: A });
  const pointer = store.git('cat-file', 'blob', `:${FILE}`);
  const env = { GIT_LFS_SKIP_SMUDGE: '1' };
  store.write({ [FILE]: pointer });
  assert.equal(await store.verdict(A, { env }), 'passed index');
  assert.equal(store.read(FILE), A);
  assert.equal(store.exists(`${FILE}.orig`), false);
  assert.equal((await store.judge(B, { env })).baseline, A);
  await store.judge(A);

  store.write({ [FILE]: pointer });
  store.remove('.git/lfs/objects');
  const refusal = { name: 'UserError', message: /t\.txt is a Git LFS pointer.*git lfs pull/ };
  await assert.rejects(store.judge(A, { env }), refusal);
  store.git('config', '--remove-section', 'filter.lfs');
  await assert.rejects(store.judge(A), refusal);
  store.remove('.git');
  await assert.rejects(store.judge(A), refusal);
  assert.equal(store.read(FILE), pointer);
  assert.equal(store.exists(`${FILE}.new`), false);
});

test('a submodule below the logs folder has its own index read and written', async (t) => {
  const [store, origin] = [createStore(t), createStore(t)];
  origin.remove('.gitignore');
  origin.remove('node_modules');
  origin.commit({ 't.txt': A });
  store.git('-c', 'protocol.file.allow=always', 'submodule', 'add', origin.root, 'logs/a');
  store.commit({ 'logs/b/t.txt': A });
  const inner = (...args: string[]) => store.git('-C', 'logs/a', ...args);

  assert.equal(await store.verdict(B), 'failed differs index');
  assert.equal(inner('status', '--short'), ' M t.txt\n?? .gitignore\n');
  store.write({ 'logs/b/new.txt': B });
  await store.accept('a/t.txt', 'b/new.txt');
  assert.equal(inner('status', '--short'), 'A  .gitignore\nM  t.txt\n');
  assert.equal(store.git('show', ':logs/b/new.txt'), B);
  assert.equal(await store.verdict(B), 'passed index');
  await store.open((baselines) => baselines.delete(['a/t.txt']));
  assert.equal(inner('ls-files', '*.txt'), '');
});

test('with text=auto and core.eol=crlf, a failure and then a pass leave git status clean', async (t) => {
  const store = createStore(t, { '.gitattributes': '* text=auto\n' });
  store.git('config', 'core.eol', 'crlf');
  store.commit({ [FILE]: A });
  // First as the log was written, then as a checkout writes it.
  for (const expected of [A, A.replaceAll('\n', '\r\n')]) {
    assert.equal(await store.verdict(B), 'failed differs index');
    assert.equal(await store.verdict(A), 'passed index');
    assert.equal(store.read(FILE), expected);
    assert.equal(store.git('status', '--short', FILE), '');
    store.remove(FILE);
    store.git('checkout', FILE);
  }
});

test('a hook that changes folder uses the staged baselines of a repository named by --git-dir', async (t) => {
  const project = createProject(t, { 'app/package.json': '{ "type": "module" }', 'app/a.ts': source(1) });
  await project.run([], { cwd: 'app' });
  project.git('add', '.');
  project.git('commit', '-m', 'First');
  // The logs on disk now agree with the code, and the staged ones do not.
  const log = 'app/unittest_logs/a/total.txt';
  project.write({ 'app/a.ts': source(2), [log]: project.read(log).replace(/^1$/m, '2') });
  const gitDir = path.join(project.home, 'repository');
  fs.renameSync(path.join(project.root, '.git'), gitDir);
  const hook = `#!/bin/sh\ncd app && exec '${process.execPath}' '${checkout}/bin/run-unittests.cjs' --ci\n`;
  fs.writeFileSync(path.join(gitDir, 'hooks/pre-commit'), hook, { mode: 0o755 });

  const commit = (named: string, what: string) =>
    project.git('--git-dir', named, '--work-tree', '.', 'commit', '-m', 'Second', what);
  assert.throws(() => commit('../home/repository', 'app/a.ts'), /differs/);
  assert.match(commit(gitDir, '--all'), /2 files changed/);
});

test("a .git file that points nowhere is an error that names baselines: 'disk', which then works", async (t) => {
  const files = { '.git': 'gitdir: ../gone\n', '.gitignore': 'node_modules\nout\n', 'out/a.ts': '', 'a.ts': source(1) };
  const project = createProject(t, files, { git: false });
  const refused = await project.run();
  assert.equal(refused.exitCode, 2);
  assert.match(refused.output, /gone, which does not exist.*baselines: 'disk'/);
  assert.deepEqual(refused.changed, []);
  const onDisk = await project.run(['--baselines', 'disk']);
  assert.equal(onDisk.exitCode, 0, onDisk.output);
});
