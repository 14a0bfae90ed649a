import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test, type TestContext } from 'node:test';
import { pathToFileURL } from 'node:url';
import { checkout, createProject } from '../project.js';

const LOG = 'unittest_logs/src/a/total.txt';

const source = (value: number) =>
  `import { registerUnittest } from 'difflogtest';\nexport const total = registerUnittest({})(() => ${value});\n`;

/** A repository with one committed baseline, for a project in `folder`. */
async function committed(t: TestContext, folder = '.') {
  const project = createProject(t, {
    [`${folder}/src/a.ts`]: source(1),
    [`${folder}/package.json`]: '{ "type": "module" }',
  });
  assert.equal((await project.run([], { cwd: folder })).exitCode, 0);
  project.git('add', '.');
  project.git('commit', '-m', 'Add a test');
  return project;
}

test('a linked worktree, a shallow clone and a subfolder all compare with their own index', async (t) => {
  const project = await committed(t);
  project.git('worktree', 'add', '-b', 'linked', '.linked');
  project.git('clone', '--depth=1', pathToFileURL(project.root).href, '.shallow');
  for (const top of ['.linked', '.shallow', '.']) {
    project.remove(`${top}/${LOG}`);
    const { exitCode, byName } = await project.report([], { cwd: `${top}/src` });
    assert.deepEqual([exitCode, byName.total.status], [0, 'passed'], top);
    assert.equal(project.exists(`${top}/${LOG}`), true);
  }
});

test('a pre-commit hook judges against what is being committed, for a project in a subfolder', async (t) => {
  const project = await committed(t, 'app');
  const command = [process.execPath, path.join(checkout, 'bin/run-unittests.cjs')].map((part) => `'${part}'`).join(' ');
  project.write({ '.git/hooks/pre-commit': `#!/bin/sh\ncd app && exec ${command} --ci\n` });
  fs.chmodSync(path.join(project.root, '.git/hooks/pre-commit'), 0o755);
  project.git('worktree', 'add', '-b', 'linked', '.linked');

  for (const top of ['.', '.linked']) {
    const git = (...args: string[]) => project.git('-C', top, ...args);
    project.write({ [`${top}/app/src/a.ts`]: source(2) });
    git('add', 'app/src');
    assert.throws(() => git('commit', '-m', 'Without its log'), /differs/);
    git('add', `app/${LOG}`);
    assert.throws(() => git('commit', '-m', 'Leaving the staged log out', 'app/src'), /differs/);
    git('restore', '--staged', `app/${LOG}`);
    git('commit', '-am', 'With its log');
    assert.match(git('show', `HEAD:app/${LOG}`), /^2$/m);
  }
});

test('accept in a pre-commit hook puts the log into the commit under commit -a, which holds index.lock', async (t) => {
  const project = await committed(t);
  const command = [process.execPath, path.join(checkout, 'bin/run-unittests.cjs')].map((part) => `'${part}'`).join(' ');
  fs.writeFileSync(
    path.join(project.root, '.git/hooks/pre-commit'),
    `#!/bin/sh\n${command} || exec ${command} accept\n`,
    { mode: 0o755 },
  );
  project.write({ 'src/a.ts': source(2) });
  project.git('commit', '-am', 'Change the total');
  assert.match(project.git('show', `HEAD:${LOG}`), /^2$/m);
  assert.equal(project.git('status', '--short'), '');
});

test('a baseline in a merge conflict fails its test and says why', async (t) => {
  const project = await committed(t);
  const baseline = project.read(LOG);
  project.git('branch', 'other');
  for (const branch of ['other', 'main']) {
    project.git('checkout', branch);
    project.write({ [LOG]: `${baseline}${branch}\n` });
    project.git('commit', '-am', branch);
  }
  assert.throws(() => project.git('merge', 'other'));
  const { exitCode, output, changed } = await project.run();
  assert.deepEqual([exitCode, changed], [1, [`${LOG}.new`]]);
  assert.match(output, /conflict/);
});

test("a repository that git refuses ends the run with git's reason, and nothing is written", async (t) => {
  const project = await committed(t);
  project.write({ 'src/a.ts': source(2), '.git/index': 'damaged' });
  const { exitCode, stderr, changed } = await project.run();
  assert.deepEqual([exitCode, changed], [2, []]);
  assert.match(stderr, /index file/);
});

test('a failed run still fails once .git is gone', async (t) => {
  const project = await committed(t);
  project.write({ 'src/a.ts': source(2) });
  await project.run();
  project.remove('.git');
  const { exitCode, byName } = await project.report();
  assert.deepEqual([exitCode, byName.total.reason], [1, 'missing']);
});

test('without git the baselines on disk are used, with one notice', async (t) => {
  const project = await committed(t);
  const { exitCode, output } = await project.run(['--ci'], { env: { PATH: project.home } });
  assert.equal(exitCode, 0);
  assert.equal(output.match(/git is not installed/g)?.length, 1);
});
