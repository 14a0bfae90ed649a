import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { ISSUED_COOKIE, ISSUED_TOKEN, startRemote } from '../http/remote.js';
import { createProject, type Report } from '../project.js';

const KEY = 'sk-live-0123456789abcdef';
const BOT_TOKEN = '1234:AbCdEf5678';

const HEAD = `
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import http, { get as namedGet } from 'node:http';
import https from 'node:https';
import { buffer, text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import zlib from 'node:zlib';
import { getLogger, registerUnittest } from 'difflogtest';
const { API, SECURE, KEY, IS_REPLAY } = process.env;
const load = async (name) => (await import(name)).default;
const read = async (path, options) => (await fetch(API + path, options)).text();
const post = (path, body, headers) => read(path, { method: 'POST', body, headers });
const respond = async (request) => (await once(request, 'response'))[0];
const codeOf = (error) => error.cause?.code ?? error.code;
`;

/** The body of each test, what it has to return, and its other settings. */
const RETURNS: Record<string, [body: string, expected: string, settings?: string]> = {
  fetchJson: [`return (await (await fetch(API + '/price')).json()).price;`, '5'],
  fetchSecure: [`return (await (await fetch(SECURE + '/price')).json()).price;`, '5'],
  fetchResponse: [
    `const response = await fetch(API + '/status?is=404');
     return [response instanceof Response, response.ok, response.statusText, response.clone().status, ...Object.keys(response)].join();`,
    '"true,false,Not Found,404"',
  ],
  noContent: [`return [await read('/status?is=204'), await read('/price', { method: 'HEAD' })].join();`, '","'],
  keyOrder: [
    `const body = IS_REPLAY ? { b: { d: 1, c: 2 }, a: 1 } : { a: 1, b: { c: 2, d: 1 } };
     return JSON.parse(await post('/size', JSON.stringify(body))).isFilled;`,
    'true',
  ],
  multipart: [
    `const form = new FormData();
     form.append('note', 'hi');
     form.append('file', new Blob([new Uint8Array([0, 255])]), 'a.bin');
     return JSON.parse(await post('/size', form)).isFilled;`,
    'true',
  ],
  inOrder: [`return [await read('/count?a'), await read('/count?b'), await read('/count?a')].join();`, '"1,1,2"'],
  race: [
    `const order = [];
     await Promise.all(['/slow', '/price'].map(async (path) => (await read(path), order.push(path))));
     return order.join();`,
    '"/price,/slow"',
  ],
  redirects: [
    `const follow = async (by) => {
       const response = await fetch(API + '/moved?by=' + by, { method: 'POST', body: 'x' });
       return [response.redirected, new URL(response.url).pathname, ...Object.values(await response.json())];
     };
     const manual = await fetch(API + '/moved?by=301', { redirect: 'manual' });
     return [await follow(302), await follow(307), manual.status].join(' ');`,
    '"true,/echo,GET, true,/echo,POST,x 301"',
  ],
  compressed: [`return (await read('/gzip')) === (await read('/br')) && (await read('/gzip')).length;`, '21'],
  binary: [`return Buffer.from(await (await fetch(API + '/bytes')).arrayBuffer()).toString('hex');`, '"00ff800a"'],
  events: [
    `const chunks = [];
     for await (const chunk of (await fetch(API + '/events')).body) chunks.push(Buffer.from(chunk).toString().trim());
     return chunks.join();`,
    '"data: one,data: two"',
  ],
  leftEarly: [
    `for await (const chunk of (await fetch(API + '/endless')).body) return Buffer.from(chunk).toString().trim();`,
    '"data: one"',
  ],
  reset: [`return read('/reset').catch((error) => error.name + ' ' + codeOf(error));`, '"TypeError UND_ERR_SOCKET"'],
  cut: [`return read('/cut').catch((error) => error.message);`, '"terminated"'],
  gaveUp: [`return read('/never', { signal: AbortSignal.timeout(300) }).catch(({ name }) => name);`, '"TimeoutError"'],
  notAwaited: [`void read('/slow'); return 1;`, '1'],
  exits: [`process.exit(JSON.parse(await read('/price')).price);`, 'process.exit(5)', 'throws: true'],
  serverTime: [
    `const { at, created } = JSON.parse(await read('/now'));
     getLogger().info('%o %o', new Date(at), new Date(created * 1000));
     return 1;`,
    '1',
  ],
  nodeHttp: [`return text(await respond(namedGet(API + '/price')));`, `'{"price":5}'`],
  nodeHttps: [
    `const request = https.request(SECURE + '/echo', { method: 'PUT' });
     request.write('a');
     return JSON.parse(await text(await respond(request.end('b')))).got;`,
    '"ab"',
  ],
  nodeGzip: [`return zlib.gunzipSync(await buffer(await respond(http.get(API + '/gzip')))).length;`, '21'],
  nodeEvents: [
    `const chunks = [];
     await once((await respond(http.get(API + '/events'))).on('data', (chunk) => chunks.push(String(chunk).trim())), 'end');
     return chunks.join();`,
    '"data: one,data: two"',
  ],
  nodeReset: [`return respond(http.get(API + '/reset')).catch(codeOf);`, '"ECONNRESET"'],
  nodeCut: [`return respond(http.get(API + '/cut')).then(text).catch(codeOf);`, '"ECONNRESET"'],
  axios: [
    `const axios = await load('axios');
     const { data } = await axios.post(API + '/moved?by=307', { a: 1 });
     const status = await axios(SECURE + '/status?is=500').catch((error) => error.response.status);
     return [data.method, (await axios(API + '/br')).data.length, status].join();`,
    '"POST,21,500"',
  ],
  axiosForm: [
    `const form = { note: 'hi', file: Buffer.from('text') };
     return (await (await load('axios')).postForm(API + '/size', form)).data.isFilled;`,
    'true',
  ],
  axiosTimeout: [`return (await load('axios'))(API + '/never', { timeout: 300 }).catch(codeOf);`, '"ECONNABORTED"'],
  got: [
    `const got = await load('got');
     const { method } = await got.post(SECURE + '/echo', { json: { a: 1 } }).json();
     return [method, (await got(API + '/gzip').text()).length, (await got(API + '/moved?by=302').json()).method].join();`,
    '"POST,21,GET"',
  ],
  credentials: [
    `const login = await fetch(API + '/login?api_key=' + KEY, {
       method: 'POST',
       headers: { 'x-api-key': String(KEY), cookie: 'session=' + KEY },
       body: JSON.stringify({ user: 'ann', password: IS_REPLAY ? undefined : 'hunter2', client_secret: KEY }),
     });
     const token = (await login.json()).access_token;
     getLogger().info('%s %s', token, login.headers.get('set-cookie'));
     await post('/size', new URLSearchParams({ client_secret: KEY ?? '' }));
     return JSON.parse(await read('/me', { headers: { authorization: 'Bearer ' + token } })).isKnown;`,
    'true',
  ],
  ownServer: [
    `const server = http.createServer(async (_, response) => response.end(await read('/price'))).listen(0);
     await once(server, 'listening');
     const url = 'http://localhost:' + server.address().port;
     const answers = [await (await fetch(url)).text(), await text(await respond(http.get(url, { agent: false })))];
     server.close().closeAllConnections();
     return answers.join().length;`,
    '23',
  ],
  ownWithPackages: [
    `const server = http.createServer((request, response) => request.pipe(response));
     const { WebSocket, WebSocketServer } = await import('ws');
     const sockets = new WebSocketServer({ server }).on('connection', (socket) => socket.send('hello'));
     await once(server.listen(0, '127.0.0.1'), 'listening');
     const echoed = await (await load('supertest'))(server).post('/').send('x'.repeat(200_000)).buffer();
     const socket = new WebSocket('ws://127.0.0.1:' + server.address().port);
     const [message] = await once(socket, 'message');
     socket.close();
     await Promise.all([socket, ...sockets.clients].map((each) => once(each, 'close')));
     server.close().closeAllConnections();
     return echoed.text.length + ' ' + message;`,
    '"200000 hello"',
  ],
  credentialsInUrls: [
    `const withUser = API.replace('//', '//ann:' + KEY + '@') + '/price';
     await text(await respond(http.get(withUser)));
     await (await load('axios'))(API + '/price', { auth: { username: KEY, password: '' }, params: { token: KEY } });
     return (await read('/bot' + process.env.BOT_TOKEN + '/send')).length;`,
    '17',
  ],
  large: [
    `const body = JSON.stringify({ image: Buffer.alloc(2 ** 20, 'picture').toString('base64') });
     return JSON.parse(await post('/echo', body)).got === body;`,
    'true',
  ],
  proxied: [
    `const proxy = { protocol: 'http', host: '127.0.0.1', port: new URL(API).port };
     return (await (await load('axios'))(API + '/price', { proxy })).data.price;`,
    '5',
  ],
  childServer: [
    `await read('/price');
     const code = "const s = http.createServer((_, r) => r.end('child')).listen(0, () => console.log(s.address().port))";
     const child = spawn(process.execPath, ['-e', code]);
     const answer = await (await fetch('http://localhost:' + Number((await once(child.stdout, 'data'))[0]))).text();
     child.kill();
     await once(child, 'close');
     return answer;`,
    '"child"',
  ],
  virtual: [
    `const answers = [];
     for (const path of ['/slow', '/events']) {
       answers.push((await read(path, { signal: AbortSignal.timeout(5000) })).length);
       await sleep(3_600_000);
     }
     const { data } = await (await load('axios'))(API + '/slow', { timeout: 5000 });
     return [...answers, data, performance.now()].join();`,
    '"6,22,slow,7200000"',
    `timers: 'virtual'`,
  ],
  virtualGaveUp: [
    `return read('/never', { signal: AbortSignal.timeout(500) }).catch(({ name }) => name + performance.now());`,
    '"TimeoutError500"',
    `timers: 'virtual'`,
  ],
  ...Object.fromEntries(
    ['jsdom', 'happy-dom'].map((library) => [
      library.replace('-', ''),
      [
        `const form = new FormData();
         form.append('file', new File(['text'], 'a.txt'));
         const request = new XMLHttpRequest();
         request.open('GET', API + '/price');
         await new Promise((resolve) => (request.addEventListener('loadend', resolve), request.send()));
         return [await post('/size', form), request.responseText].join();`,
        `'{"isFilled":true},{"price":5}'`,
        `dom: '${library}'`,
      ],
    ]),
  ),
};

/** A process is dear, so these stand for the rest: each client, and what depends on how a test ends or waits. */
const IN_PROCESSES =
  'redirects nodeHttps axios credentials ownServer childServer exits notAwaited gaveUp virtual'.split(' ');

const sourceOf = (tests: typeof RETURNS) =>
  HEAD +
  Object.entries(tests)
    .map(
      ([name, [body, , settings = '']]) =>
        `export const ${name} = registerUnittest({}, { recordHttp: true, ${settings} })(async () => {\n${body}\n});\n`,
    )
    .join('');

const troubleIn = ({ tests, warnings }: Report, status: string) => [
  ...tests.filter((each) => each.status !== status).map(({ name, error, diff }) => `${name}: ${error} ${diff}`),
  ...warnings,
];

test('every client is recorded, and replayed alike in threads and processes', async (t) => {
  const remote = await startRemote(t);
  const packages = ['axios', 'got', 'supertest', 'ws', 'jsdom', 'happy-dom'];
  const project = createProject(t, { 'api.js': sourceOf(RETURNS), 'ca.pem': remote.certificate }, { packages });
  const env = { API: remote.url, SECURE: remote.secureUrl };
  const recorded = await project.report([], {
    env: { ...env, KEY, BOT_TOKEN, NODE_EXTRA_CA_CERTS: path.join(project.root, 'ca.pem') },
  });
  const logOf = (name: string) => project.read(`unittest_logs/api/${name}.txt`).replaceAll(remote.url, '');
  remote.stop();
  project.git('add', '.');

  await t.test('the code gets the real answers', () => {
    assert.deepEqual(troubleIn(recorded, 'new'), []);
    const results = Object.keys(RETURNS).map((name) => [name, logOf(name).trimEnd().split('\n').at(-1)]);
    assert.deepEqual(
      results,
      Object.entries(RETURNS).map(([name, [, expected]]) => [name, expected]),
    );
    assert.deepEqual([...new Set(recorded.tests.map(({ isolation }) => isolation))], ['thread']);
  });

  await t.test('the log has each request with its bodies', () => {
    assert.match(
      logOf('keyOrder'),
      /\[HTTP\] POST \/size → 200 \{\n +headers: \{\n +"content-type": .*\n +\},\n +request: \{\n +a: 1,[^]*isFilled: true/,
    );
    assert.match(logOf('redirects'), /POST \/moved\?by=302 → 302[^]*GET \/echo → 200/);
    assert.ok(logOf('nodeHttps').includes(`PUT ${remote.secureUrl}/echo → 200`));
    assert.match(logOf('nodeReset'), /GET \/reset → ECONNRESET/);
    assert.match(logOf('notAwaited'), /GET \/slow → 200/);
    assert.deepEqual(logOf('ownServer').match(/\[HTTP\] \S+ \S+/g), ['[HTTP] GET /price', '[HTTP] GET /price']);
  });

  await t.test('the log has the same headers on every version of Node', () => {
    const names = (name: string) => [
      ...new Set(
        logOf(name)
          .match(/(?<=headers: \{\n)[^}]*/g)
          ?.join('')
          .match(/(?<=^ +"?)[\w-]+/gm),
      ),
    ];
    assert.deepEqual(
      ['fetchJson', 'nodeHttp', 'nodeHttps', 'multipart', 'axiosForm', 'got', 'credentials'].map((name) =>
        names(name).join(),
      ),
      [
        '',
        '',
        '',
        'content-type',
        'content-type',
        'accept,content-type',
        'content-type,cookie,x-api-key,authorization',
      ],
    );
  });

  await t.test("the server's times are data from the first run on", () => {
    assert.doesNotMatch(logOf('serverTime'), /<TIMESTAMP>/);
  });

  await t.test('no credential is stored', () => {
    const files = readdirSync(path.join(project.root, 'unittest_logs'), { recursive: true, encoding: 'utf8' });
    const stored = files
      .filter((file) => /\.(?:txt|har)$/.test(file))
      .map((file) => project.read(`unittest_logs/${file}`));
    for (const secret of [KEY, BOT_TOKEN, 'hunter2', ISSUED_TOKEN, ISSUED_COOKIE])
      assert.ok(!stored.join().includes(secret), secret);
  });

  for (const [isolation, names] of Object.entries({ thread: Object.keys(RETURNS), process: IN_PROCESSES })) {
    await t.test(`with the server gone and no credentials, a ${isolation} gives the same logs`, async () => {
      const replayed = await project.report(
        ['--ci', '--isolation', isolation, ...names.map((name) => `api.js:${name}`)],
        { env: { ...env, IS_REPLAY: '1' } },
      );
      assert.equal(replayed.tests.length, names.length);
      assert.deepEqual(troubleIn(replayed, 'passed'), []);
    });
  }
});

test('a client that cannot be recorded is stopped, and fails its test though it catches the error', async (t) => {
  const remote = await startRemote(t);
  const bodies = {
    undici: `await (await load('undici')).request(API + '/price').catch(codeOf);`,
    undiciFetch: `await (await load('undici')).fetch(SECURE + '/price').catch(codeOf);`,
    http2: `await load('node:http2').then((http2) => http2.connect(API)).catch(codeOf);`,
    socket: `await text((await load('node:net')).connect(new URL(API).port, '127.0.0.1').on('connect', function () {
      this.write('GET /price HTTP/1.0\\r\\n\\r\\n');
    })).catch(codeOf);`,
    upgrade: `await respond(http.get(API, { headers: { connection: 'upgrade', upgrade: 'websocket' } })).catch(codeOf);`,
  };
  const source = sourceOf(Object.fromEntries(Object.entries(bodies).map(([name, body]) => [name, [body, '']])));
  const project = createProject(t, { 'api.js': source, 'ca.pem': remote.certificate }, { packages: ['undici'] });
  const env = { API: remote.url, SECURE: remote.secureUrl, NODE_EXTRA_CA_CERTS: path.join(project.root, 'ca.pem') };
  const { tests } = await project.report([], { env });
  assert.deepEqual(
    tests.map(({ name, reason, error = '' }) => [name, reason, error.includes('recordHttp cannot record') || error]),
    Object.keys(bodies).map((name) => [name, 'unrecorded', true]),
  );
  assert.deepEqual(remote.requests, []);
});
