import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';
import { createCluster, exits, launch, needsRedis } from '../queue/cluster.js';
import { due, inFormat1, log, SHOWN } from '../upgrade/formats.js';

const HEAD = `import { registerUnittest } from 'difflogtest';\n`;
const VARYING = {
  'a.ts': `${HEAD}export const f = registerUnittest({}, { cases: [1, 2], variant: process.env.DB })((n) => n);`,
};

test('review takes cases one by one, and accept runs each again with its own value', async (t) => {
  const source = (body: string) => ({
    'a.ts': `${HEAD}export const f = registerUnittest({}, { cases: () => [1, 2, 3, 4], variant: 'v' })((n) => ${body});
      export const g = registerUnittest({}, { fixtures: './*.md' })(({ text }) => text);`,
  });
  const project = createProject(t, { ...source('n'), 'x.md': 'one', 'y.md': 'one' });
  await project.run(['-u']);
  project.write({ ...source('n * 10'), 'x.md': 'two', 'y.md': 'two' });
  await project.run();
  const review = await project.run(['review', 'a.ts:f'], { input: 'a\nr\nq\n' });
  assert.match(review.output, /\[1\/4\] a\.ts:f\/1 differs[^]*\+ 10[^]*1 accepted, 1 rejected, 2 left/);

  project.write({ ...source('n === 4 ? 0 : n * 10'), 'y.md': 'three' });
  const { output, exitCode } = await project.run(['accept']);
  assert.equal(exitCode, 1);
  assert.match(output, /Not accepted a\.ts:f\/4: it is out of date[^]*Not accepted a\.ts:g\/y\.md: it is out of date/);
  const staged = (name: string) =>
    project
      .git('show', `:${log(name)}`)
      .trimEnd()
      .split('\n')
      .at(-1);
  assert.deepEqual(['f/1@v', 'f/2@v', 'f/3@v', 'f/4@v', 'g/x.md', 'g/y.md'].map(staged), [
    '10',
    '2',
    '30',
    '4',
    '"two"',
    '"one"',
  ]);
});

test('upgrade remakes each case, and another variant when it is run there', async (t) => {
  const project = await inFormat1(t, {
    'a.ts': `${HEAD}export const f = registerUnittest({}, { cases: () => [1], variant: process.env.DB ?? 'pg' })(() => ${due()});
      export const g = registerUnittest({}, { fixtures: './*.md' })(() => ${due()});`,
    'x.md': '',
  });
  const env = { DB: 'lite' };
  await project.run(['-u'], { env });
  await exits(launch(project, ['upgrade']), 0, /1@lite\.txt/);
  for (const name of ['f/1@pg', 'g/x.md']) assert.match(project.git('show', `:${log(name)}`), SHOWN);
  assert.doesNotMatch(project.read(log('f/1@lite')), SHOWN);
  await exits(launch(project, ['upgrade'], env), 0);
  assert.match(project.git('show', `:${log('f/1@lite')}`), SHOWN);
});

test('merge refuses a shard of another variant', async (t) => {
  const project = createProject(t, VARYING);
  project.git('add', '.');
  project.git('commit', '--quiet', '--message', 'Add');
  for (const [n, DB] of [
    [1, 'pg'],
    [2, 'lite'],
  ] as const)
    await project.run(['--ci', '--shard', `${n}/2`, '--reporter', `json=../${n}.json`], { env: { DB } });
  const { exitCode, output, changed } = await project.run(['merge', '../1.json', '../2.json'], { env: { DB: 'pg' } });
  assert.match(output, /ran another variant of a\.ts:f\/\d than "pg"/);
  assert.deepEqual([exitCode, changed], [2, []]);
});

test('a worker of another variant may not serve a queue', needsRedis, async (t) => {
  const cluster = await createCluster(t, { 'a.ts': VARYING['a.ts'].replace('env.DB', 'env.WORKER') });
  const coordinator = launch(cluster.project, cluster.flags, { WORKER: 'pg' });
  await exits(cluster.worker('lite'), 2, /the tests' variants/);
  cluster.worker('pg');
  await exits(coordinator, 0, /2 new/);
  assert.ok(cluster.project.exists(log('f/1@pg')));
});
