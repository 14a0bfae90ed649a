import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { Worker } from 'bullmq';
import { checkout, createProject, type Report } from '../project.js';
import { createCluster, exits, HEAD, HELD, launch, needsRedis, until } from './cluster.js';
import { startRedis } from './redis-server.js';

const ONE = { 'a.js': `${HEAD}export const one = registerUnittest({})(() => process.env.WORKER);` };

describe('a queue', { ...needsRedis, concurrency: 4 }, () => {
  test('fails a test that kills its worker twice, and not the test that ran beside it', async (t) => {
    const { worker, coordinator, project } = await createCluster(t, {
      'a.js': `${HEAD}export const killer = registerUnittest({})(async () => {
  await new Promise((resolve) => setTimeout(resolve, 1000));
  process.kill(Number(fs.readFileSync(at('pid-' + process.env.WORKER), 'utf8')), 'SIGKILL');
  await hold();
});
export const beside = registerUnittest({})(() => new Promise((resolve) => setTimeout(resolve, 3000)));`,
    });
    const run = coordinator();
    for (const name of ['a', 'b']) assert.equal((await worker(name, ['--workers=2']).ended).exitCode, null);
    await exits(worker('c', ['--workers=2']), 0);
    await exits(run, 1, /a\.js:killer[^]*lost twice[^]*1 new, 1 failed/);
    assert.equal(project.exists('unittest_logs/a/killer.txt'), false);
  });

  test('runs a test in virtual time on a worker', async (t) => {
    const { worker, coordinator, project } = await createCluster(t, {
      'a.js': `${HEAD}export const waits = registerUnittest({}, { timers: 'virtual' })(
  () => new Promise((resolve) => setTimeout(() => resolve(performance.now()), 3_600_000)));`,
    });
    await Promise.all([exits(coordinator(), 0), exits(worker('a'), 0)]);
    assert.match(project.read('unittest_logs/a/waits.txt'), /^3600000$/m);
  });

  test("gives a killed worker's test to another, and each test one verdict", async (t) => {
    const cluster = await createCluster(t, HELD);
    const first = cluster.worker('first');
    const run = cluster.coordinator('--reporter=json');
    await first.holds();
    first.child.kill('SIGKILL');
    cluster.openGate();
    const second = cluster.worker('second');
    await exits(run, 0);
    const { tests } = JSON.parse((await run.ended).stdout) as Report;
    assert.deepEqual(tests.map(({ name, status }) => `${name} ${status}`).sort(), ['held new', 'quick new']);
    await exits(second, 0, /has ended/);
    await cluster.assertKeysExpire();
  });

  test('neither loses nor times out a test that spins for longer than a lock and the timeout', async (t) => {
    const { worker, coordinator } = await createCluster(t, {
      'a.js': `${HEAD}export const slow = registerUnittest({})(() => {
  fs.writeFileSync(at('once'), '', { flag: 'wx' });
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 14_000);
});`,
    });
    const workers = [worker('a'), worker('b')];
    for (const each of workers) await each.says('Waiting');
    const run = coordinator('--queue-timeout=3');
    await exits(run, 0, /1 new/);
    await exits(run, 0, /SLOW {2}a\.js:slow has been running for 1\d s/);
  });

  test('lets workers go when the coordinator dies, and keeps a retry from its results', async (t) => {
    const cluster = await createCluster(t, HELD);
    const run = cluster.coordinator();
    await until(async () => (await cluster.redis.keys('*:wait')).length);
    const first = cluster.worker('first', ['--queue-timeout=5']);
    await first.holds();
    await exits(cluster.coordinator(), 2, /Another coordinator is running "run"/);
    run.child.kill('SIGKILL');
    cluster.openGate();
    await exits(first, 2, /coordinator of "run" has gone/);
    assert.equal((await cluster.redis.keys('*:completed')).length, 1);
    await cluster.assertKeysExpire();
    await exits(cluster.coordinator('--queue-timeout=1'), 2, /No worker has served "run" for 1 s/);
    assert.equal(cluster.project.exists('unittest_logs/a/held.txt'), false);
  });

  test('gives the verdicts, logs and exit code of a local run, for tests and facts', async (t) => {
    const source = (value: number) => `${HEAD}
export const same = registerUnittest({})(() => { console.log('aloud'); getLogger().info(import.meta.filename, 'é\\ud800'); });
export const differs = registerUnittest({})(() => ${value});
export const skipped = registerUnittest({}, { skip: 'why' })(() => 1);
export const setUp = registerUnittest({}, { isolation: 'process' })(() => process.env.SET_UP);
${value > 1 ? `export const throws = registerUnittest({})(() => { throw new Error('no'); });` : ''}
async function alone() {
  fs.mkdirSync('busy');
  await new Promise((resolve) => setTimeout(resolve, 200));
  fs.rmdirSync('busy');
}
export const serial1 = registerUnittest({}, { serial: true })(() => alone());
export const serial2 = registerUnittest({}, { serial: true })(() => alone());
export class Sum { add(a) { return a + 1; } scale(a) { return a * ${value}; } }`;
    const files = {
      'a.js': source(1),
      'set-up.js': `export default () => { process.env.SET_UP = 'yes'; };`,
      'difflogtest.config.json': '{ "globalSetup": ["set-up.js"] }',
      'record.js': `import { recording, watchAll } from 'difflogtest/facts'; import { Sum } from './a.js';
watchAll(Sum); await recording(() => [new Sum().add(1), new Sum().scale(2)]);`,
    };
    const cluster = await createCluster(t, files, 'ci: {7}/* é');
    const { project } = cluster;
    execFileSync(process.execPath, ['record.js'], { cwd: project.root, env: project.env });
    await project.run();
    const record = 'unittest_logs/environment.json';
    project.write({
      'a.js': source(2),
      [record]: JSON.stringify({ ...JSON.parse(project.read(record)), node: '1.2.3' }),
    });
    cluster.commit();
    const workers = [cluster.worker('a'), cluster.worker('b')];
    for (const each of workers) await each.says('Waiting');
    const observe = async (args: string[]) => {
      const { exitCode, summary, tests } = await project.report(args);
      const logs = ['differs', 'throws'].map((name) => project.read(`unittest_logs/a/${name}.txt.new`));
      const verdicts = tests.map(({ id, status, reason, diff, error }) => ({ id, status, reason, diff, error }));
      return { exitCode, summary, logs, verdicts };
    };
    const remote = await observe(cluster.flags);
    assert.deepEqual(remote.summary, { passed: 5, new: 0, failed: 3, skipped: 1 });
    assert.deepEqual(remote, await observe([]));
    for (const each of workers) {
      await exits(each, 0, /has ended/);
      assert.equal(each.clone.git('status', '--porcelain'), '');
    }
    cluster.worker('again', ['--workers=8']);
    const output = await exits(cluster.coordinator('--tee'), 1, /aloud/);
    assert.match(output, /The machine that ran it differs.*\s+Node 1\.2\.3 → /);
    assert.equal(output.match(/The machine that ran it differs/g)?.length, 3, 'for two tests and a fact');
    assert.match(output, /5 passed, 3 failed/);
    await exits(cluster.worker('late', ['--queue-timeout=1']), 0, /already ended/);
  });

  test('is refused by a worker with other sources or options, and both sides say why', async (t) => {
    const { worker, coordinator } = await createCluster(t, ONE);
    const run = coordinator();
    const edited = worker('a', [], { 'b.js': 'export {};' });
    const seeded = worker('b', ['--default-seed=7']);
    await exits(edited, 2, /refuses the run: its sources differ/);
    await exits(seeded, 2, /refuses the run: its options differ from the coordinator's: defaultSeed\./);
    await run.says('sources differ');
    await run.says('defaultSeed');
    worker('c');
    await exits(run, 0, /1 new/);
  });

  for (const keepsData of [true, false]) {
    test(`recovers from a Redis restart ${keepsData ? 'with' : 'without'} its data`, async (t) => {
      const cluster = await createCluster(t, HELD);
      const worker = cluster.worker('a');
      const run = cluster.coordinator();
      await worker.holds();
      if (keepsData) await cluster.redis.save();
      await cluster.server.kill();
      cluster.openGate();
      await cluster.server.start();
      await exits(run, 0, /2 new/);
      await exits(worker, 0);
      await cluster.assertKeysExpire();
    });
  }

  test('takes back the test of an interrupted worker, and lets workers go when it is interrupted', async (t) => {
    const cluster = await createCluster(t, HELD);
    const first = cluster.worker('first');
    const run = cluster.coordinator();
    await first.holds();
    first.child.kill('SIGTERM');
    await exits(first, 130);
    assert.deepEqual(await cluster.redis.keys('*:active'), []);
    const second = cluster.worker('second');
    await second.holds();
    run.child.kill('SIGINT');
    await exits(run, 130);
    await exits(second, 0, /has ended/);
  });

  test('exits 2 when no worker is left, and when Redis stays away', async (t) => {
    const cluster = await createCluster(t, HELD);
    const [first, second] = [
      cluster.worker('first'),
      cluster.worker('second', ['--run-id=other', '--queue-timeout=900']),
    ];
    await Promise.all([first.says('Waiting'), second.says('Waiting')]);
    const run = cluster.coordinator('--queue-timeout=2');
    await first.holds();
    first.child.kill('SIGKILL');
    await exits(run, 2, /No worker has served/);
    const other = cluster.coordinator('--run-id=other', '--queue-timeout=2');
    await second.holds();
    await cluster.server.kill();
    await exits(other, 2, /Redis at redis:\/\/127\.0\.0\.1:\d+ gave no answer for 2 s/);
  });

  test('sends only the names of what --changed does not skip, and fails a test whose result is not sound', async (t) => {
    const known = { 'b.js': `${HEAD}export const known = registerUnittest({})(() => 1);` };
    const { redis, coordinator, project } = await createCluster(t, { ...ONE, ...known });
    for (const flag of ['--update', '--ci']) await project.run(['b.js', flag]);
    const run = coordinator('--changed');
    await until(async () => (await redis.keys('*:wait')).length);
    const [namespace, runKey, attempt = ''] = (await redis.keys('*:wait')).join().split(':');
    const jobs: unknown[] = [];
    const answer = ({ data }: { data: unknown }) => (
      jobs.push(data),
      Promise.resolve({ outcomes: [{ status: 'passed' }] })
    );
    const mock = new Worker(attempt, answer, { connection: redis, prefix: `${namespace}:${runKey}` });
    await exits(run, 1, /invalid "status"[^]*1 unchanged/).finally(() => mock.close(true));
    assert.deepEqual(jobs, [{ tests: ['a.js:one\x008'], format: 2 }]);
    assert.equal(project.exists('unittest_logs/a/one.txt'), false);
  });

  test('works over TLS with a password, which it never shows', async (t) => {
    const project = createProject(t, { 'a.js': `${HEAD}export const bad = registerUnittest({})(() => { throw 1; });` });
    const [key, certificate] = [path.join(project.home, 'key.pem'), path.join(project.home, 'certificate.pem')];
    const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', certificate], { stdio: 'pipe' });
    const server = await startRedis((port) => [
      ...`--port 0 --tls-port ${port} --tls-auth-clients no --requirepass sesame@/1`.split(' '),
      ...['--tls-key-file', key, '--tls-cert-file', certificate],
    ]);
    t.after(() => server.close());
    const flags = (password: string) => ['--queue', `rediss://:${password}@127.0.0.1:${server.port}/2`, '--run-id=1'];
    const [right, trust] = [flags('sesame%40%2F1'), { NODE_EXTRA_CA_CERTS: certificate }];
    const worker = launch(project, ['worker', ...right], trust);
    const again = () => (launch(project, ['worker', ...right], trust), launch(project, right, trust));
    const outputs = [
      await exits(launch(project, [...right, '--reporter=json'], trust), 1, /"threw"/),
      await exits(worker, 0),
      await exits(again(), 1, /Rerun/),
      await exits(launch(project, flags('sesame%ff'), trust), 2, /queue/),
      await exits(launch(project, flags('sesame2'), trust), 2, /WRONGPASS/),
      await exits(launch(project, right), 2, /NODE_EXTRA_CA_CERTS/),
      await exits(launch(project, flags('sesame/1')), 2, /queue/),
    ];
    for (const output of outputs) assert.doesNotMatch(output, /sesame/);
  });

  test('says what is missing or does not go with it', async (t) => {
    const { project, flags, coordinator } = await createCluster(t, ONE);
    await exits(coordinator('--coverage'), 2, /coverage.*queue|queue.*coverage/);
    await exits(coordinator('--changed', '--global-setup=a.js'), 2, /--changed cannot see what globalSetup/);
    await exits(launch(project, ['worker']), 2, /needs --queue/);
    await exits(launch(project, ['worker', ...flags, '--queue-timeout=1']), 2, /No coordinator has started "run"/);

    const copy = path.join(project.home, 'copy');
    for (const name of ['bin', 'dist', 'package.json']) {
      fs.cpSync(path.join(checkout, name), path.join(copy, name), { recursive: true });
    }
    const link = (name: string, into: string) =>
      fs.symlinkSync(path.join(checkout, 'node_modules', name), path.join(into, 'node_modules', name), 'junction');
    const peers = ['bullmq', 'ioredis'];
    fs.mkdirSync(path.join(copy, 'node_modules'));
    for (const name of fs.readdirSync(path.join(checkout, 'node_modules'))) if (!peers.includes(name)) link(name, copy);
    const command = [path.join(copy, 'bin/run-unittests.cjs'), ...flags, '--queue-timeout=1'];
    const complaint = () =>
      spawnSync(process.execPath, command, { cwd: project.root, env: project.env }).stderr.toString();
    assert.match(complaint(), /needs bullmq, which is not installed\. Run: npm install --save-dev bullmq ioredis/);
    for (const name of peers) link(name, project.root);
    assert.match(complaint(), /No worker has served/);
  });
});
