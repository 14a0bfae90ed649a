import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readLog } from '../log-sections.js';
import { createProject } from '../project.js';

const ERROR = `Object.assign(new TypeError('bad'), { token: 'secret' })`;

/** A logger's options, a call, and its entry on one line: in format 1, and in format 2 if that differs. */
const CASES: Record<string, [options: string, call: string, first: string, second?: string]> = {
  request: [
    `serializers: pino.stdSerializers, redact: ['req.headers.authorization']`,
    `log.info({ req: { method: 'GET', url: '/', headers: { authorization: 'secret' } } }, 'm')`,
    'm { req: { id: undefined, method: "GET", url: "/", headers: { authorization: "[Redacted]", }, remoteAddress: undefined, remotePort: undefined, }, }',
    'm { req: { method: "GET", url: "/", headers: { authorization: "[Redacted]", }, }, }',
  ],
  message: [
    `redact: ['msg', 'err.message']`,
    `log.info(new Error('secret'), 'secret')`,
    '[Redacted] { err: Error("[Redacted]"), }',
  ],
  cause: [
    `redact: ['err.cause.token']`,
    `log.info(new Error('outer', { cause: ${ERROR} }), 'm')`,
    'm { err: Error("outer") { [cause]: TypeError("bad"), }, }',
  ],
  field: [`redact: ['err.token']`, `log.info(${ERROR}, 'm')`, 'm { err: TypeError("bad") { token: "[Redacted]", }, }'],
  absent: [`serializers: { user: (u) => u.id }`, `log.info({ user: undefined }, 'm')`, 'm { user: undefined, }', 'm'],
  bound: [`level: 'silent'`, `info('m')`, 'm'],
  custom: [`level: 'silent'`, `early.audit('a'); log.child({}, { customLevels: { b: 31 } }).b('b')`, 'a [INFO] b'],
  pid: [
    `formatters: { bindings: (b) => ({ id: b.pid, at: { on: b.hostname }, v: 1 }) }`,
    `log.child({ pid: -7 }).info('m')`,
    'm { v: 1, pid: -7, }',
  ],
  values: [``, `log.info('%s %o', 'a', { n: 1n }, 'secret')`, 'a { n: 1n, }', 'a {"n":1}'],
  collections: [
    `redact: ['a.hidden.token']`,
    `log.info({ a: { hidden: new Map([['token', 'secret']]), ids: new Set([1]) } }, 'm')`,
    'm { a: { hidden: {}, ids: Set { 1, }, }, }',
    'm { a: { hidden: {}, ids: {}, }, }',
  ],
};

const PACKAGES = ['pino-8', 'pino-9', 'pino'];
const oneLine = (text: string) => text.replace(/\s+/g, ' ');

const sourceFor = (name: string) => `import pino from '${name}'; import { registerUnittest } from 'difflogtest';
  const make = (options) => {
    const log = pino(options);
    return { log, info: log.info.bind(log), early: log.child({}, { customLevels: { audit: 35 } }) };
  };
  ${Object.entries(CASES)
    .map(
      ([id, [options, call]]) => `const ${id}Of = make({ ${options} });
      const ${id} = registerUnittest({ logger: ${id}Of.log })(() => { const { log, info, early } = ${id}Of; ${call}; });`,
    )
    .join('\n')}
  const inProcess = registerUnittest({ logger: boundOf.log }, { isolation: 'process' })(() => boundOf.info('m'));`;

for (const version of [1, 2]) {
  test(`in format ${version}, pino 8, 9 and 10 are captured as they would write, in every test of a thread`, async (t) => {
    const project = createProject(
      t,
      {
        ...Object.fromEntries(PACKAGES.map((name) => [`${name}.js`, sourceFor(name)])),
        'unittest_logs/format.json': JSON.stringify({ version }),
        'difflogtest.config.js': `export default { workers: 1, sharedPackages: ${JSON.stringify(PACKAGES)} };`,
      },
      { packages: PACKAGES },
    );
    const { output } = await project.run();
    for (const name of PACKAGES) {
      for (const [id, [, , first, second = first]] of Object.entries(CASES)) {
        assert.ok(project.exists(`unittest_logs/${name}/${id}.txt`), output);
        assert.equal(oneLine(readLog(project, `${name}/${id}`).lines), `[INFO] ${version === 1 ? first : second}`);
      }
      assert.equal(readLog(project, `${name}/inProcess`).lines, '[INFO] m');
    }
  });
}

test('a request through pino-http gives a short log, without what is redacted or varies', async (t) => {
  const project = createProject(
    t,
    {
      'unittest_logs/format.json': '{ "version": 2 }',
      'a.js': `import http from 'node:http'; import { once } from 'node:events';
      import pinoHttp from 'pino-http'; import { registerUnittest } from 'difflogtest';
      const middleware = pinoHttp({ redact: ['req.headers.authorization'] });
      const work = async () => {
        const server = http.createServer((req, res) => middleware(req, res, () => res.end())).listen(0, '127.0.0.1');
        await once(server, 'listening');
        const headers = { host: 'shop', authorization: 'secret' };
        const [response] = await once(http.get({ host: '127.0.0.1', port: server.address().port, headers, agent: false }), 'response');
        response.resume();
        await once(server.close(), 'close');
      };
      const inThread = registerUnittest({ logger: middleware.logger })(work);
      const inProcess = registerUnittest({ logger: middleware.logger }, { isolation: 'process' })(work);`,
    },
    { packages: ['pino-http'] },
  );
  await project.run();
  const expected =
    '[INFO] request completed { res: { statusCode: 200, headers: {}, }, } { req: { id: 1, method: "GET", url: "/", ' +
    'headers: { host: "shop", authorization: "[Redacted]", connection: "close", }, }, }';
  for (const id of ['inThread', 'inProcess']) assert.equal(oneLine(readLog(project, `a/${id}`).lines), expected);
});
