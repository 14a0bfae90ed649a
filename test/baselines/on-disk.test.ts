import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { createProject } from '../project.js';

const returning = (value: number) => ({
  'a.ts': `import { registerUnittest } from 'difflogtest';\nexport const t = registerUnittest()(() => ${value});\n`,
});
const LOG = 'unittest_logs/a/t.txt';
const needsJujutsu = { skip: spawnSync('jj', ['--version']).status !== 0 && 'jj is not installed' };

test('with baselines on disk, a failure writes only the pending log, and git is never asked', async (t) => {
  const project = createProject(
    t,
    { ...returning(1), '.git': 'gitdir: nowhere\n', '.gitignore': 'node_modules\nmade.js\n', 'made.js': '' },
    { git: false },
  );
  const env = { DIFFLOGTEST_BASELINES: 'disk', GIT_TRACE: `${project.home}/trace` };
  const first = await project.run([], { env });
  assert.equal(first.exitCode, 0, first.output);
  assert.doesNotMatch(first.output, /stage|accept/i);
  project.write(returning(2));
  const failed = await project.run([], { env });
  assert.deepEqual([failed.exitCode, failed.changed], [1, [`${LOG}.new`]]);
  assert.match(failed.stdout, /accept --baselines disk/);
  assert.deepEqual((await project.run(['accept', '--baselines', 'disk'])).changed, [LOG, `${LOG}.new`]);
  assert.equal(project.exists('../home/trace'), false);
});

test('a .jj folder chooses the disk, where a pending log that was copied over its baseline passes', async (t) => {
  const project = createProject(t, returning(1));
  await project.run(['-u']);
  project.write({ ...returning(2), '.jj/repo/store': '' });
  assert.deepEqual((await project.run()).changed, [`${LOG}.new`]);
  project.write({ [LOG]: project.read(`${LOG}.new`) });
  assert.equal((await project.run(['--ci'])).exitCode, 0);
  project.write(returning(3));
  assert.equal((await project.run(['--baselines', 'index'])).exitCode, 1);
  assert.equal((await project.run()).exitCode, 1, 'a failed log that a run left in the working copy is no baseline');
});

test('in a colocated Jujutsu repository, only accept ends a failure', needsJujutsu, async (t) => {
  const project = createProject(t, returning(1));
  const env = { ...project.env, JJ_USER: 'Test', JJ_EMAIL: 'test@example.com' };
  const jj = (...args: string[]) => execFileSync('jj', args, { cwd: project.root, env, stdio: 'pipe' });
  jj('git', 'init', '--colocate');
  await project.run();
  jj('commit', '-m', 'Baselines');
  project.write(returning(2));
  assert.equal((await project.run()).exitCode, 1);
  jj('new');
  assert.equal((await project.run(['--ci'])).exitCode, 1);
  assert.equal((await project.run(['accept'])).exitCode, 0);
  jj('describe', '-m', 'Two');
  assert.equal((await project.run(['--ci'])).exitCode, 0);
});
