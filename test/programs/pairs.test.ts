import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { createProject, type Project } from '../project.js';
import { createCluster, exits, launch, needsRedis, until } from '../queue/cluster.js';
import { inFormat1 } from '../upgrade/formats.js';
import { startServer } from '../web/served.js';

const HEAD = `import { command, registerUnittest, workspace } from 'difflogtest';\n`;
const FILES = {
  'in/a.txt': 'one\n',
  'tool.ts': `import fs from 'node:fs';
    for (const name of fs.readdirSync('.')) console.log(process.cwd(), name, fs.readFileSync(name, 'utf8'));`,
  'tool.sh': 'echo first > made; pwd',
  'a.ts': `${HEAD}
    export const script = registerUnittest()(() => void command('./tool.ts', [], { cwd: workspace('./in') }));
    export const shell = registerUnittest()(() => void command('sh', [import.meta.dirname + '/tool.sh'], { cwd: workspace() }));`,
};
const staged = (project: Project, name: string) => project.git('show', `:unittest_logs/a/${name}.txt`);

test('--changed sees a fixture folder change, and review and serve accept what a program did', async (t) => {
  const project = createProject(t, FILES);
  await project.run(['-u']);
  await project.run();
  const reason = async () => (await project.report(['--changed'])).byName.script?.reason;
  assert.equal(await reason(), 'unchanged');
  project.write({ 'in/b.txt': 'added\n' });
  assert.equal(await reason(), 'differs');
  assert.match((await project.run(['review'], { input: 'a\n' })).output, /\+ +<WORKSPACE> b\.txt added[^]*1 accepted/);
  await project.run();
  fs.chmodSync(path.join(project.root, 'in/a.txt'), 0o755);
  assert.equal(await reason(), undefined, 'a mode is copied, so it is an input');
  project.write({ 'in/a.txt': 'edited\n', 'tool.sh': 'echo second > made' });
  assert.equal(await reason(), 'differs');

  project.write({ 'tool.sh': 'echo third > made' });
  const server = await startServer(project);
  const details = await Promise.all(['a.ts:script', 'a.ts:shell'].map(server.detail));
  await server.act(
    'accept',
    details.map(({ item }) => item),
  );
  assert.match(staged(project, 'script'), /a\.txt edited/);
  assert.match(staged(project, 'shell'), /\[ADDED\] made\n {2}first/, 'the program no longer gives the pending log');
});

test("watch mode follows a fixture folder, a script and another program's file", async (t) => {
  const project = createProject(t, FILES);
  await project.run(['-u']);
  const watching = launch(project, ['--watch']);
  await watching.says('2 passed');
  project.write({ 'in/b.txt': 'added\n' });
  await watching.says('b.txt added');
  project.write({ 'tool.sh': 'echo other shell' });
  await watching.says('other shell');
  project.write({ 'tool.ts': `console.log('other script');` });
  await watching.says('other script');
});

test('programs run in shards, and doctor names only the one that varies', async (t) => {
  const project = createProject(t, FILES);
  await project.run(['-u']);
  project.git('add', '.');
  project.git('commit', '--quiet', '--message', 'Add');
  for (const n of [1, 2]) await project.run(['--shard', `${n}/2`, '--reporter', `json=../${n}.json`]);
  assert.equal((await project.report(['merge', '../1.json', '../2.json'])).summary.passed, 2);
  project.write({ 'tool.sh': 'echo $$' });
  const { exitCode, output } = await project.run(['doctor']);
  assert.equal(exitCode, 1, output);
  assert.match(output, /a\.ts:shell/);
  assert.doesNotMatch(output, /a\.ts:script/);
});

test("a queue's worker runs the programs", needsRedis, async (t) => {
  const cluster = await createCluster(t, FILES);
  cluster.worker('one');
  await exits(cluster.coordinator('-u'), 0, /2 new/);
  assert.match(staged(cluster.project, 'script'), /<WORKSPACE> a\.txt one/);
  assert.match(staged(cluster.project, 'shell'), /\[ADDED\] made/);
});

test('programs read the same in format 1', async (t) => {
  const project = await inFormat1(t, FILES);
  const before = staged(project, 'script');
  assert.match(before, /<WORKSPACE> a\.txt one/);
  await exits(launch(project, ['upgrade']), 0);
  assert.equal(staged(project, 'script'), before);
});

const leaving = (then: string) => ({
  'a.ts': `${HEAD}export const f = registerUnittest()(async () => {
    await command('sh', ['-c', 'sleep 60 > /dev/null 2>&1 & echo $! >> "$HOME/left"'], { cwd: workspace() });
    ${then};
  });`,
  '../tmp/.keep': '',
});

async function assertNothingLeft(project: Project): Promise<void> {
  const isLeft = (name: string) => name.startsWith('difflogtest');
  await until(() => !fs.readdirSync(path.join(project.root, '../tmp')).some(isLeft));
  // A process that has ended, and that nobody has reaped, has no files.
  for (const pid of project.read('../home/left').trim().split('\n'))
    assert.equal(fs.existsSync(`/proc/${pid}/fd/1`), false);
}

for (const signal of ['SIGINT', 'SIGKILL'] as const) {
  test(`no program or workspace outlives a run that gets ${signal}`, async (t) => {
    const project = createProject(
      t,
      leaving(`await command('sh', ['-c', 'echo $$ >> "$HOME/left"; : > ready; exec sleep 60'])`),
    );
    const { child, ended } = launch(project, [], { TMPDIR: path.join(project.root, '../tmp') });
    await until(() => project.exists('ready'));
    child.kill(signal);
    await ended;
    await assertNothingLeft(project);
  });
}

test('nor a test that brings down its host, and then its own process', async (t) => {
  const project = createProject(t, leaving(`process.kill(process.pid, 'SIGKILL')`));
  const { byName } = await project.report([], { env: { TMPDIR: path.join(project.root, '../tmp') } });
  assert.equal(byName.f?.reason, 'crashed');
  await assertNothingLeft(project);
});
