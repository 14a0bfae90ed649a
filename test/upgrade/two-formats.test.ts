import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { createProject } from '../project.js';
import { createCluster, exits, needsRedis } from '../queue/cluster.js';
import { needsTerminal, startInTerminal } from '../terminal.js';
import { due, inFormat1, log, RECORD, SHOWN, source } from './formats.js';

const FILES = { 'a.ts': source({ due: due() }) };
const VERSION_2 = { [RECORD]: '{ "version": 2 }' };

test('runs, --changed and merge go by the format of the baselines, and a newer one is refused', async (t) => {
  const host = `import { test } from 'node:test'; import { regtest } from 'difflogtest/node-test';
test('b', (t) => regtest(t, () => 1));`;
  const project = await inFormat1(t, { ...FILES, 'b.test.js': host });
  const old = await project.run(['--changed']);
  assert.deepEqual([old.exitCode, old.changed], [0, []]);
  assert.deepEqual(old.output.match(/npx difflogtest upgrade$/gm)?.length, 1);
  // Only git knows of these baselines.
  project.remove('unittest_logs');
  const { summary, warnings } = await project.report();
  assert.deepEqual([summary.passed, warnings, project.exists(RECORD)], [1, [], false]);
  await project.run(['--shard', '1/1', '--reporter', 'json=shard.json']);

  project.write(VERSION_2);
  const changed = await project.run(['--changed']);
  assert.equal(changed.exitCode, 1);
  assert.match(changed.stdout, /Stage the record of the log format: git add unittest_logs\/format\.json/);
  assert.doesNotMatch(changed.stdout, /upgrade/);
  assert.match((await project.run(['merge', 'shard.json'])).stderr, /made its logs in format 1, .* in format 2/);

  project.write({ [RECORD]: '{ "version": 3 }' });
  for (const args of ['-u', 'accept', 'reject', 'review', 'prune', 'doctor', 'upgrade', 'merge shard.json']) {
    const result = await project.run(args.split(' '));
    assert.deepEqual([result.exitCode, result.changed], [2, []], args);
    assert.match(result.stderr, /log format 3.*Install a newer/, args);
  }
  const hosted = spawnSync(process.execPath, ['b.test.js'], { cwd: project.root, env: project.env, encoding: 'utf8' });
  assert.equal(hosted.status, 1);
  assert.match(hosted.stdout, /log format 3/);
});

test('first runs at the same time all make format 2', async (t) => {
  const names = ['one', 'two', 'three'];
  const project = createProject(t, { 'a.ts': source(Object.fromEntries(names.map((name) => [name, due()]))) });
  const runs = names.map((name) => project.start([`a.ts:${name}`]));
  await Promise.all(runs.map((run) => new Promise((ended) => run.on('exit', ended))));
  for (const name of names) assert.match(project.read(log(name)), SHOWN);
  assert.deepEqual(JSON.parse(project.read(RECORD)), { version: 2 });
});

test('--watch follows an upgrade', needsTerminal, async (t) => {
  const project = await inFormat1(t, FILES);
  const terminal = startInTerminal(project, ['--watch']);
  t.after(terminal.stop);
  assert.match(await terminal.waitFor(/q quit/), /1 passed[^]*upgrade/);
  assert.match((await project.run(['upgrade'])).stdout, /1 with a new text/);
  terminal.type('r');
  assert.match(await terminal.waitFor(/q quit/), /1 passed/);
  assert.match(project.read(log('due')), SHOWN);
});

test("a queue's worker makes logs in the format of the coordinator's baselines", needsRedis, async (t) => {
  const { project, worker, coordinator } = await createCluster(t, { 'a.js': FILES['a.ts'] });
  const helper = worker('a');
  await helper.says('Waiting');
  project.write({ [RECORD]: '{ "version": 1 }' });
  await exits(coordinator(), 0, /1 new/);
  assert.match(project.read(log('due')), /Due {\n {2}day: 4,\n}/);
});
