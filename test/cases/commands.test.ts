import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';
import { createCluster, exits, launch, needsRedis } from '../queue/cluster.js';
import { startServer } from '../web/served.js';

const FILES = {
  'a.ts': `import { registerUnittest } from 'difflogtest';
    export const read = registerUnittest({}, { fixtures: './in/*.md' })(({ text }) => text);
    export const twice = registerUnittest({}, { cases: async () => [1, 2], variant: 'v' })((n) => n * 2);`,
  'in/one.md': 'one',
  'in/two.md': 'two',
};

test('an edited fixture reruns one case, which serve shows and accept takes', async (t) => {
  const project = createProject(t, FILES);
  await project.run(['-u']);
  await project.run();
  project.write({ 'in/two.md': 'edited' });
  const { tests } = await project.report(['--changed']);
  assert.deepEqual(
    tests.map(({ reason }) => reason),
    ['unchanged', 'differs', 'unchanged', 'unchanged'],
  );
  const server = await startServer(project);
  assert.match(JSON.stringify(await server.overview()), /a\.ts:twice\/2/);
  assert.equal((await project.run(['accept', 'a.ts:read'])).exitCode, 0);
  assert.match(project.git('show', ':unittest_logs/a/read/two.md.txt'), /edited/);
});

test('cases are shared among shards, and examined by doctor', async (t) => {
  const project = createProject(t, FILES);
  await project.run(['-u']);
  project.git('add', '.');
  project.git('commit', '--quiet', '--message', 'Add');
  for (const n of [1, 2]) await project.run(['--shard', `${n}/2`, '--reporter', `json=../${n}.json`]);
  assert.equal((await project.report(['merge', '../1.json', '../2.json'])).summary.passed, 4);
  const { exitCode, output } = await project.run(['doctor', 'a.ts:twice/1']);
  assert.equal(exitCode, 0, output);
});

test('a renamed fixture is compared with its old log, and a pending log goes with its case', async (t) => {
  const project = createProject(t, FILES);
  await project.run(['-u']);
  project.remove('in/one.md');
  project.write({ 'in/uno.md': 'uno', 'in/two.md': 'edited' });
  const { byName } = await project.report();
  assert.match(byName['read/uno.md']?.error ?? '', /read\/one\.md\.txt renamed/);
  project.remove('in/two.md');
  assert.match((await project.run(['accept', 'unittest_logs'])).output, /two\.md\.txt is passed over/);
  assert.doesNotMatch(project.git('show', ':unittest_logs/a/read/two.md.txt'), /edited/);
});

test('watch mode runs a new fixture', async (t) => {
  const project = createProject(t, FILES);
  const watching = launch(project, ['--watch']);
  await watching.says('4 new');
  project.write({ 'in/three.md': 'three' });
  await watching.says('read/three.md');
});

test('cases run on a queue', needsRedis, async (t) => {
  const cluster = await createCluster(t, FILES);
  cluster.worker('one');
  await exits(cluster.coordinator('-u'), 0, /4 new/);
});
