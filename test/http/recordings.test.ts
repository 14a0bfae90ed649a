import assert from 'node:assert/strict';
import { describe, test, type TestContext } from 'node:test';
import { createCluster, exits, needsRedis } from '../queue/cluster.js';
import { createProject, type Files } from '../project.js';
import { due, RECORD } from '../upgrade/formats.js';
import { startRemote } from './remote.js';

const HAR = 'unittest_logs/a/one.files/http.har';
const headFor = (url: string) => `import { registerUnittest } from 'difflogtest';
const API = '${url}';
const read = async (path, body) => (await fetch(API + path, body && { method: 'POST', body: JSON.stringify(body) })).text();
`;
const one = (body: string, settings = '{ recordHttp: true }') =>
  `export const one = registerUnittest({}, ${settings})(async () => { ${body} });\n`;
const PRICE = one(`return read('/price');`);

async function setUp(t: TestContext, source: string, files: Files = {}, packages: string[] = []) {
  const remote = await startRemote(t);
  const project = createProject(t, files, { packages });
  const edit = (text: string) => project.write({ 'a.js': headFor(remote.url) + text });
  edit(source);
  /** Checks a command's exit code, its output, and how many requests it really made. */
  async function run(args: string, exitCode: number, requests: number, output = /(?:)/) {
    const result = await project.run(args.split(' ').filter(Boolean));
    assert.deepEqual([result.exitCode, remote.requests.splice(0).length], [exitCode, requests], result.output);
    assert.match(result.output, output);
    return result;
  }
  return { remote, project, edit, run };
}

describe('a recording', { concurrency: 2 }, () => {
  test('is made once, never under --ci, and again by --refresh-http', async (t) => {
    const { remote, project, run } = await setUp(t, PRICE);
    await run('--ci', 1, 0, /is not recorded[^]*GET \S+\/price was not sent: the test has no recording.*--ci/);
    await run('doctor', 1, 0, /has no recording/);
    await run('', 0, 1, /1 new/);
    await run('', 0, 0, /1 passed/);
    await run('accept a.js', 0, 0);
    assert.match(project.git('ls-files'), /one\.files\/http\.har/);
    remote.price = 6;
    assert.deepEqual((await run('--ci', 0, 0)).changed, []);

    const { output } = await run('--changed --refresh-http', 1, 1, /- +price: 5,\n *\+ +price: 6,/);
    assert.doesNotMatch(output, /Accept:.*refresh/);
    await run('reject a.js', 0, 0);
    assert.match(project.read(HAR), /price\\":5/);
    await run('--refresh-http', 1, 1);
    // An edit makes `accept` run the test again, from the recording that it is about to accept.
    project.write({ 'a.js': `${project.read('a.js')}// Edited.\n` });
    await run('accept a.js', 0, 0);
    assert.match(project.git('show', `:${HAR}`), /price\\":6/);
    remote.price = 7;
    await run('--refresh-http -u', 0, 1);
    assert.match(project.git('show', `:${HAR}`), /price\\":7/);
    await run('--refresh-http --watch', 2, 0, /without --watch/);
  });

  test('fails a request that it has no answer to, however the test goes on', async (t) => {
    const order = (count: number) => `read('/echo', { item: 'tea', count: ${count} })`;
    const { project, edit, run } = await setUp(t, one(`await read('/price'); await ${order(1)}; return 1;`));
    await run('-u', 0, 2);
    const recorded = project.read(HAR);

    edit(one(`await read('/price'); await ${order(2)}.catch(() => {}); return 1;`));
    await run('-u', 1, 0, /nearest recorded request \(-\) is POST \S+\/echo:\n *- body.count: 1\n *\+ body.count: 2\n/);
    edit(one(`await read('/price'); await read('/price');`, '{ recordHttp: true, throws: true }'));
    await run('', 1, 0, /recorded once, and is now made more often/);
    edit(one(`for (;;) await read('/other').catch(() => new Promise((wake) => setTimeout(wake, 100)));`));
    await run('', 1, 0, /\/other was not sent/);
    assert.equal(project.read(HAR), recorded);

    edit(one(`await read('/price'); return 1;`));
    await run('', 1, 0, /- \[HTTP\] POST/);
    // The pending log's shorter recording has not taken the baseline's place.
    edit(one(`await read('/price'); await ${order(1)}; return 1;`));
    await run('', 0, 0);
  });

  test('is kept for each case, under the option of the run, and while it waits to be accepted', async (t) => {
    const source =
      `export const each = registerUnittest({}, { cases: ['a', 'b'].map((name) => name) })((name) => read('/count?' + name));\n` +
      one(`return read('/price');`, '{ recordHttp: false }');
    const { remote, project, run } = await setUp(t, source);
    await run('-u', 0, 3);
    project.write({ 'difflogtest.config.js': 'export default { recordHttp: true };' });
    await run('-t each', 1, 2, /\+ \[HTTP\] GET \S+\/count\?a/);
    await run('-t each -u', 0, 0);
    assert.equal(project.git('ls-files', '*.har').trim().split('\n').length, 2);
    await run('--ci', 0, 1);
    remote.stop();
    project.git('add', '.');
    project.git('commit', '-m', 'Record');
    await run('doctor -t each', 0, 0);
  });

  test('answers the requests of an import, and is asked for by a literal', async (t) => {
    const { edit, run } = await setUp(t, `const price = await read('/price');\n${one('return price;')}`);
    await run('-u', 0, 1);
    await run('--ci', 0, 0);
    edit(one(`return read('/price');`, '{ recordHttp: Boolean(1) }'));
    await run('', 1, 0, /write it in this file as a literal: \{ recordHttp: true \}/);
  });

  test('holds a refused connection', async (t) => {
    const source = `import http from 'node:http';
${one(`const viaHttp = await new Promise((resolve) => http.get(API).on('error', resolve));
return [viaHttp, await read('/price').catch((error) => error)];`)}`;
    const { remote, project, run } = await setUp(t, source);
    remote.stop();
    await run('-u', 0, 0);
    assert.equal(project.read('unittest_logs/a/one.txt').match(/→ ECONNREFUSED|code: "ECONNREFUSED"/g)?.length, 4);
    project.write({ [HAR]: project.read(HAR).replaceAll('ECONNREFUSED', 'ETIMEDOUT') });
    project.git('add', '.');
    await run('', 1, 0, /\+ +code: "ETIMEDOUT"/);
  });

  test('serves a package that stays loaded from test to test', async (t) => {
    const cases = `{ recordHttp: true, cases: { a: 'a', b: 'b', c: 'c' } }`;
    const source = `import axios from 'axios';
export const each = registerUnittest({}, ${cases})(async (name) => (await axios(API + '/count?' + name)).data);`;
    const config = `export default { sharedPackages: ['axios'], workers: 1 };`;
    const { run } = await setUp(t, source, { 'difflogtest.config.js': config }, ['axios']);
    await run('-u', 0, 3);
    await run('--ci', 0, 0);
  });

  test('reads the same in another encoding, and is named if it is damaged', async (t) => {
    const { project, run } = await setUp(t, PRICE);
    await run('-u', 0, 1);
    const text = project.read(HAR);
    const stage = (content: string | Buffer) => (project.write({ [HAR]: content }), project.git('add', '.'));
    stage(Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
    await run('--ci', 0, 0);
    stage(text.slice(0, 100));
    await run('', 1, 0, /Cannot replay unittest_logs\/a\/one\.files\/http\.har: it is not JSON.*--refresh-http/);
    stage(text.replace('"status": 200', '"status": "ok"'));
    await run('', 1, 0, /log\.entries\.0\.response\.status is missing or not valid/);
  });

  test('is replayed and kept by upgrade', async (t) => {
    const source = one(`await read('/price'); return ${due()};`);
    const { project, run } = await setUp(t, source, { [RECORD]: '{ "version": 1 }' });
    await run('-u', 0, 1);
    const recorded = project.read(HAR);
    await run('upgrade', 0, 0, /1 with a new text/);
    assert.match(project.git('show', ':unittest_logs/a/one.txt'), /\[HTTP\] GET[^]*#month: 2/);
    assert.equal(project.git('show', `:${HAR}`), recorded);
    await run('--ci', 0, 0, /1 passed/);
  });

  test('leaves nothing for the next test in its thread', async (t) => {
    const source = `import http from 'node:http';
const get = (path) => new Promise((resolve) => http.get(API + path, { agent: false }, (answer) => answer.resume().on('end', resolve)));
${one(`await get('/price'); return read('/price');`)}
export const two = registerUnittest()(async () => (await get('/price'), read('/price')));`;
    const { project, run } = await setUp(t, source);
    await run('-u', 0, 4);
    await run('--workers 1', 0, 2);
    assert.doesNotMatch(project.read('unittest_logs/a/two.txt'), /HTTP/);
  });

  test("goes to a queue's worker with the job", needsRedis, async (t) => {
    const remote = await startRemote(t);
    const { worker, coordinator } = await createCluster(t, { 'a.js': headFor(remote.url) + PRICE });
    for (const summary of [/1 new/, /1 passed/]) {
      const working = worker('a');
      await working.says('Waiting');
      await exits(coordinator(), 0, summary);
      await exits(working, 0);
    }
    assert.deepEqual(remote.requests, ['GET /price']);
  });
});
