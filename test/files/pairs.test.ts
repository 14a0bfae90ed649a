import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';
import { createCluster, exits, launch, needsRedis } from '../queue/cluster.js';
import { startServer } from '../web/served.js';

const SITE = {
  'site/a.txt': 'one\n',
  'a.js': `import { attachPath, registerUnittest } from 'difflogtest';
export const site = registerUnittest()(() => attachPath('site', 'site'));`,
};
const FILE = 'unittest_logs/a/site.files/site/a.txt';

test('-u, --changed, review and serve see a change to a file alone', async (t) => {
  const project = createProject(t, SITE);
  await project.run(['-u']);
  assert.equal(project.git('show', `:${FILE}`), 'one\n');
  await project.run();
  project.write({ 'site/a.txt': 'two\n' });
  assert.equal((await project.run(['--changed'])).exitCode, 1);
  assert.match((await project.run(['review'], { input: 's\n' })).output, /File site\/a.txt differs[^]*- one\n\+ two/);
  const server = await startServer(project);
  const { item, files } = await server.detail('a.js:site');
  assert.equal(files?.[0]?.text, 'two\n');
  await server.act('accept', [item]);
  assert.equal(project.git('show', `:${FILE}`), 'two\n');
});

test('the doctor names a file that varies', async (t) => {
  const project = createProject(t, {
    'a.js': SITE['a.js'].replaceAll('attachPath', 'attach').replace(", 'site'", ', `${process.hrtime()}`'),
  });
  assert.match((await project.run(['doctor'])).output, /File site differs/);
});

test("a queue's worker sends the files", needsRedis, async (t) => {
  const cluster = await createCluster(t, SITE);
  cluster.worker('one');
  await exits(launch(cluster.project, cluster.flags), 0);
  assert.equal(cluster.project.read(FILE), 'one\n');
});
