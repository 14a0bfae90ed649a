import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { createProject } from '../project.js';
import { startServer } from './served.js';

const HEAD = "import { registerUnittest } from 'difflogtest';\n";

test('The server answers only its own page, with the token', async (t) => {
  const project = createProject(t, { 'a.ts': `${HEAD}export const secret = registerUnittest({})(() => 1);` });
  await project.run();
  const server = await startServer(project);
  const { send, authorization, url } = server;
  const { items } = await server.overview();
  const accept = JSON.stringify({ type: 'accept', items });

  await t.test('It listens on 127.0.0.1, and its shell holds no data', async () => {
    assert.equal(url.hostname, '127.0.0.1');
    assert.equal(server.stderr(), '');
    const { status, body } = await send('/', {});
    assert.equal(status, 200);
    assert.doesNotMatch(body, /secret|token/);
  });

  await t.test('Data and changes need the token, in the header', async () => {
    for (const headers of [{}, { authorization: 'Bearer x' }, { authorization: `${authorization}0` }]) {
      for (const path of [
        'overview',
        `overview${url.search}`,
        'item?id=a.ts:secret',
        'context?id=a.ts:secret',
        'search?text=1',
        'events',
      ]) {
        assert.equal((await send(`/api/${path}`, headers)).status, 401, path);
      }
      assert.equal((await send('/api/action', headers, accept)).status, 401);
    }
  });

  await t.test('A foreign Host or Origin is refused even with the token', async () => {
    const hosts = ['other.test', `127.0.0.1.other.test:${url.port}`].map((host) => ({ host }));
    const origins = ['http://other.test', 'null', 'http://127.0.0.1:1'].map((origin) => ({ origin }));
    for (const headers of [...hosts, ...origins]) {
      assert.equal((await send('/', headers)).status, 403);
      assert.equal((await send('/api/action', { authorization, ...headers }, accept)).status, 403);
    }
    assert.equal((await send('/api/overview', { authorization, origin: url.origin })).status, 200);
    assert.equal(project.git('ls-files'), '');
  });

  await t.test('Every answer has the protective headers', async () => {
    for (const path of ['/', '/page.js', '/api/overview', '/nothing']) {
      const { headers } = await send(path, {});
      assert.match(String(headers['content-security-policy']), /default-src 'none'.*script-src 'self';/);
      assert.equal(headers['x-content-type-options'], 'nosniff');
      assert.equal(headers['referrer-policy'], 'no-referrer');
      assert.equal(headers['cache-control'], 'no-store');
    }
  });

  await t.test('A path is no id', async () => {
    for (const id of ['package.json', 'unittest_logs/a/secret.txt', '__proto__']) {
      assert.equal((await send(`/api/item?id=${id}`)).status, 404);
      assert.equal((await send(`/api/context?id=${id}`)).status, 404);
      assert.deepEqual((await server.act('delete', [{ id, version: '' }])).done, []);
    }
  });

  await t.test('Bodies are checked and capped, and 10,000 items fit', async () => {
    for (const body of ['', '{', 'null', '{"type":"x","items":[]}', '{"type":"run","items":[{"id":1}]}']) {
      assert.equal((await send('/api/action', { authorization }, body)).status, 400, body);
    }
    const large = 8 * 2 ** 20 + 1;
    assert.equal((await send('/api/action', { authorization, 'content-length': large }, '')).status, 413);
    const chunked = { authorization, 'transfer-encoding': 'chunked' };
    assert.equal((await send('/api/action', chunked, ' '.repeat(large))).status, 413);
    const many = Array.from({ length: 10_000 }, (_, n) => ({ id: `${'x'.repeat(200)}${n}`, version: 'v'.repeat(20) }));
    assert.equal((await server.act('accept', many)).refused.length, 10_000);
  });

  await t.test('A port in use, a bad port and an empty host are exit code 2', async () => {
    const { exitCode, stderr } = await project.run(['serve', '--port', url.port]);
    assert.equal(exitCode, 2);
    assert.match(stderr, /already in use.*--port/);
    assert.equal((await project.run(['serve', '--port', '65536'])).exitCode, 2);
    assert.equal((await project.run(['serve', '--port', '0', '--host', ''])).exitCode, 2);
  });
});

test('A broken config is an error state that ends when it is mended, and another host draws a warning', async (t) => {
  const project = createProject(t, { 'difflogtest.config.json': '{ "wrkers": 1 }' });
  const server = await startServer(project, ['--host', 'localhost']);
  const { status, body } = await server.send('/api/overview');
  assert.equal(status, 500);
  assert.match(body, /wrkers/);
  assert.match(server.stderr(), /WARN {2}Listening on localhost/);
  assert.deepEqual((await server.afterEvent(() => project.write({ 'difflogtest.config.json': '{}' }))).items, []);
  project.write({ '.git/index': 'damaged' });
  assert.match((await server.send('/api/overview')).body, /git refused/);
});

test('Ctrl-C during a run leaves no process', { skip: process.platform === 'win32' }, async (t) => {
  const project = createProject(t, {
    'a.ts': `${HEAD}import fs from 'node:fs';
      export const stuck = registerUnittest({})(() => {
        fs.writeFileSync('pid.tmp', String(process.pid));
        fs.renameSync('pid.tmp', 'pid');
        for (;;);
      });`,
  });
  const server = await startServer(project);
  const { items } = await server.overview();
  assert.deepEqual((await server.act('run', items)).done, ['a.ts:stuck']);
  assert.equal((await server.overview()).isRunning, true);
  assert.match((await server.act('run', items)).refused[0]?.why ?? '', /being run/);
  while (!project.exists('pid')) await setTimeout(20, undefined, { signal: t.signal });
  server.child.kill('SIGINT');
  assert.deepEqual(await once(server.child, 'exit'), [130, null]);
  assert.throws(() => process.kill(Number(project.read('pid')), 0), /ESRCH/);
});
