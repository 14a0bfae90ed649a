import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';

const HEAD = `
import { execFile, spawn } from 'node:child_process';
import crypto from 'node:crypto';
import dns from 'node:dns/promises';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as named } from 'node:timers';
import { scheduler, setInterval as every, setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import zlib from 'node:zlib';
import { getLogger, registerUnittest } from 'difflogtest';
const VIRTUAL = { timers: 'virtual' };
const loadedAt = Date.now();
const HOUR = 3_600_000;
const at = () => performance.now();
async function guarded(work) {
  let guard;
  const late = new Promise((resolve) => (guard = setTimeout(resolve, 5000, 'guard')));
  const result = await Promise.race([work().then(() => 'work'), late]);
  clearTimeout(guard);
  return result + ' ' + at();
}
async function serving(handler, use) {
  const server = http.createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    return await use('http://127.0.0.1:' + server.address().port);
  } finally {
    server.closeAllConnections();
    server.close();
  }
}
const slowly = (ms) => async (_, response) => (await sleep(ms), response.end('ok'));
const text = async (url, options) => (await fetch(url, options)).text();
`;

/** The body of each test, and what it has to return. */
const RETURNS: Record<string, [body: string, expected: string]> = {
  clocks: [
    `const start = process.hrtime();
     await sleep(HOUR + 1);
     return [loadedAt, new Date().toISOString(), at(), process.hrtime(start), process.hrtime.bigint(), performance.timeOrigin].join(' ');`,
    '946684800000 2000-01-01T01:00:00.001Z 3600001 3600,1000000 3600001000000 946684800000',
  ],
  ways: [
    `await new Promise((resolve) => named(resolve, HOUR));
     await promisify(setTimeout)(HOUR);
     await scheduler.wait(HOUR);
     let count = 0;
     for await (const _ of every(HOUR)) if (++count === 2) break;
     const signal = AbortSignal.timeout(HOUR);
     const error = await sleep(9 * HOUR, 0, { signal }).catch((error) => error);
     return [at() / HOUR, error.name, error.cause.name].join(' ');`,
    '6 AbortError TimeoutError',
  ],
  order: [
    `const seen = [];
     setTimeout(() => seen.push('c'), 20);
     setTimeout(() => (seen.push('a'), Promise.resolve().then(() => seen.push('then'))), 10);
     setTimeout((word) => seen.push(word), 10, 'b');
     setImmediate(() => seen.push('now'));
     await sleep(30);
     return seen.join(' ');`,
    'now a then b c',
  ],
  objects: [
    `const seen = [];
     const storage = new AsyncLocalStorage();
     const timer = storage.run('kept', () => setTimeout(() => seen.push(at(), storage.getStore()), 100));
     clearTimeout(+setTimeout(() => seen.push('cleared'), 10));
     await sleep(60);
     seen.push(timer.refresh().unref().hasRef(), timer.ref().hasRef());
     await sleep(500);
     return seen.join(' ');`,
    'false true 160 kept',
  ],
  marks: [
    `await sleep(5); performance.mark('a'); await sleep(1000); const { startTime } = performance.mark('b'); await sleep(20);
     const lengths = [['a', 'b'], ['a'], [], [{ start: 1000 }]].map((ends) => performance.measure('m', ...ends).duration);
     return [startTime, ...lengths].join(' ');`,
    '1005 1000 1020 1025 25',
  ],
  rxjs: [
    `const { interval, take, debounceTime, map, toArray, lastValueFrom } = await import('rxjs');
     return (await lastValueFrom(interval(HOUR).pipe(take(3), debounceTime(100), map(at), toArray()))).join(' ');`,
    '3600100 7200100 10800000',
  ],
  badCallback: [`try { setTimeout('x'); } catch (error) { return error.code; }`, 'ERR_INVALID_ARG_TYPE'],
  spinning: [`const end = Date.now() + 3; while (Date.now() < end); return 'at ' + at();`, 'at 3'],
  lodash: [
    `const { debounce, throttle } = (await import('lodash')).default;
     const seen = [];
     const [a, b] = [debounce(() => seen.push('d' + at()), 300), throttle(() => seen.push('t' + at()), 250)];
     for (let i = 0; i < 3; i++) a(), b(), await sleep(100);
     await sleep(1000);
     return seen.join(' ');`,
    't0 t250 d500',
  ],
  realWork: [
    `return guarded(async () => {
       await fs.promises.readFile(import.meta.filename);
       await dns.lookup('localhost');
       await promisify(crypto.pbkdf2)('a', 'b', 20_000, 32, 'sha256');
       await crypto.subtle.digest('SHA-256', Buffer.alloc(1e6));
       await promisify(zlib.gzip)(Buffer.alloc(1e6));
       await (await import('bcrypt')).default.hash('a', 6);
       await promisify(execFile)(process.execPath, ['-e', 'setTimeout(() => {}, 50)'], { timeout: 60_000 });
       await once(new Worker('setTimeout(() => {}, 50)', { eval: true }), 'exit');
     });`,
    'work 0',
  ],
  fetches: [
    `return serving(slowly(1000), async (url) => {
       const first = await guarded(() => text(url));
       await sleep(HOUR);
       return first + ' ' + (await guarded(() => text(url)));
     });`,
    'work 1000 work 3602000',
  ],
  clients: [
    `const [axios, undici] = [(await import('axios')).default, await import('undici')];
     return serving(slowly(1000), async (url) => {
       const both = async () => (await axios.get(url, { proxy: false }), (await undici.request(url)).body.text());
       const first = await guarded(both);
       await sleep(HOUR);
       return first + ' ' + (await guarded(both));
     });`,
    'work 2000 work 3604000',
  ],
  timeouts: [
    `return serving(() => {}, async (url) => {
       const { name } = await text(url, { signal: AbortSignal.timeout(HOUR) }).catch((error) => error);
       const request = http.get(url, { timeout: 30_000 }).on('error', () => {});
       await once(request, 'timeout');
       return name + ' ' + at();
     });`,
    'TimeoutError 3630000',
  ],
  unreadUpload: [
    `const handler = async (request, response) => (await sleep(1000), request.resume().on('end', () => response.end()));
     return serving(handler, (url) => guarded(() => text(url, { method: 'POST', body: Buffer.alloc(2e7) })));`,
    'work 1000',
  ],
  otherProcess: [
    `const code = "require('http').createServer((_, r) => { r.write('a'); setTimeout(() => r.end(), 250); }).listen(0, '127.0.0.1', function () { console.log(String(this.address().port)); })";
     const child = spawn(process.execPath, ['-e', code]);
     const port = Number(await once(child.stdout, 'data'));
     child.unref();
     const idle = net.connect(port, '127.0.0.1');
     const url = 'http://127.0.0.1:' + port;
     const get = () => new Promise((resolve) => http.get(url, (response) => response.resume().on('end', resolve)));
     const result = await guarded(async () => (await text(url), get()));
     await sleep(HOUR);
     idle.destroy();
     child.ref();
     child.kill();
     await once(child, 'close');
     return result + ' ' + at();`,
    'work 0 3600000',
  ],
  hungChild: [
    `const child = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
     setTimeout(() => child.kill(), 100);
     await once(child, 'close');
     return 'killed ' + at();`,
    'killed 100',
  ],
  idlePort: [
    `const { port1, port2 } = new MessageChannel();
     port1.on('message', (n) => port1.postMessage(n + 1));
     const result = await guarded(async () => { for (let i = 0; i < 20; i++) port2.postMessage(i), await once(port2, 'message'); });
     await sleep(HOUR);
     port1.close();
     return result + ' ' + at();`,
    'work 0 3600000',
  ],
};

const FAILS: Record<string, [body: string, error: RegExp]> = {
  endless: [
    `setInterval(() => {}, 250); await new Promise(() => {});`,
    /100000 jumps .* an interval of 250 ms, started in time\.js/,
  ],
  endlessPolling: [
    `for (;;) await fs.promises.stat('.'), await sleep(1000);`,
    /after 1\d{4} jumps .* a timeout of 1000 ms/,
  ],
  stuck: [`await sleep(HOUR); await new Promise(() => {});`, /nothing can settle/],
  stuckBesideSweeper: [`setInterval(() => {}, 250).unref(); await new Promise(() => {});`, /nothing can settle/],
  late: [`setTimeout(() => getLogger().info('late'), 10); return 1;`, /An await is missing/],
  throwing: [`setTimeout(() => { throw new Error('from a timer'); }, HOUR); await sleep(2 * HOUR);`, /from a timer/],
};

const register = (name: string, body: string, settings = 'VIRTUAL') =>
  `export const ${name} = registerUnittest({}, ${settings})(async () => { ${body} });\n`;

for (const isolation of ['thread', 'process']) {
  test(`virtual time jumps when a test only waits, in a ${isolation}`, async (t) => {
    const source = [
      HEAD,
      ...Object.entries({ ...RETURNS, ...FAILS }).map(([name, [body]]) => register(name, body)),
      register('leaves', `setTimeout(() => getLogger().info('never'), HOUR); return 1;`),
      register(
        'ticksBesideChild',
        `const child = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
         const timer = setInterval(() => child.kill(), 10);
         await once(child, 'close');
         clearInterval(timer);
         return at();`,
      ),
      register('nested', `return { value: sleep(HOUR, 'settled') };`),
    ];
    const project = createProject(
      t,
      { 'time.js': source.join('') },
      { packages: ['lodash', 'axios', 'undici', 'bcrypt', 'rxjs'] },
    );
    const { byName, warnings } = await project.report(['--isolation', isolation, '--timeout-minutes', '0.5']);
    const logOf = (name: string) => byName[name]?.error ?? project.read(`unittest_logs/time/${name}.txt`);
    const wrong = [
      ...Object.entries(RETURNS).filter(([name, [, expected]]) => !logOf(name).includes(expected)),
      ...Object.entries(FAILS).filter(([name, [, error]]) => !error.test(byName[name]?.error ?? '')),
    ];
    assert.deepEqual(Object.fromEntries(wrong.map(([name]) => [name, logOf(name)])), {});
    assert.match(logOf('nested'), /settled/);
    assert.equal(warnings.length, 2, warnings.join('\n'));
    assert.match(warnings.join('\n'), /leaves.*left a timer running/);
    assert.match(warnings.join('\n'), /ticksBesideChild.*depend on the machine/);
  });
}

test('a shared package follows each test, however that has come by its timers', async (t) => {
  const look = `const { nap, today } = await import('taker');
    const before = today();
    await nap(20);
    return before.getFullYear() > 2020 ? 'real' : [before.toISOString(), today() - before].join(' ');`;
  const project = createProject(t, {
    'node_modules/taker/package.json': '{ "name": "taker" }',
    'node_modules/taker/index.js': `const { setTimeout, Date } = globalThis;
      exports.nap = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
      exports.today = () => new Date();`,
    'time.js': [
      HEAD,
      register('a', look, `{ timers: 'real' }`),
      register('b', look, '{}'),
      register('c', look, `{ now: '2010-05-06' }`),
      register('d', look, `{ timers: ['real'][0] }`),
    ].join(''),
  });
  await project.run(['--timers', 'virtual', '--shared-packages', 'taker', '--workers', '1']);
  const expected = { a: /real/, b: /2000-01-01T00:00:00.000Z 20\b/, c: /2010-05-06T00:00:00.000Z 20\b/, d: /real/ };
  for (const [name, log] of Object.entries(expected)) assert.match(project.read(`unittest_logs/time/${name}.txt`), log);
});
