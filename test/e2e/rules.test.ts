import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IMPORTS, readLog } from '../log-sections.js';
import { createProject } from '../project.js';

const HEAD = `${IMPORTS}
import { createHash, createHmac, hash, randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import os from 'node:os';
const sha1 = (text) => createHash('sha1').update(text).digest('hex');
const listen = async (port = 0) => {
  const server = createServer((request, response) => response.end(\`from \${request.socket.remotePort}\`));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return server;
};
`;

/** A body, or a body and its settings. */
type Body = string | [string, string];

const sourceOf = (bodies: Record<string, Body>) =>
  HEAD +
  Object.entries(bodies)
    .map(([name, given]) => {
      const [body, settings = '{}'] = [given].flat();
      return `const ${name} = registerUnittest({}, ${settings})(async () => ${body});\n`;
    })
    .join('');

const both = (make: (value: string) => string, a: string, b: string) => [make(a), make(b)];
const month = (make: (date: string) => string) => both((n) => make(`new Date(Date.UTC(2031, ${n}, 4))`), '2', '3');
const said = (make: (value: string) => string) => (value: string) => `logger.info(${make(value)})`;

const CHANGES = {
  date: month((date) => date),
  isoText: month((date) => `${date}.toISOString()`),
  csv: month((date) => `'id,due\\n1,' + ${date}.toISOString()`),
  httpTime: month((date) => `${date}.toUTCString()`),
  toStringTime: month((date) => `String(${date})`),
  loggedDate: month(said((date) => `{ due: ${date} }`)),
  sqlTime: both((n) => `'2031-0${n}-04 10:00:00'`, '3', '4'),
  sampledSqlTime: both(
    (n) => `void (await import('difflogtest')).sample('due', () => '2031-0${n}-04 10:00:00')`,
    '3',
    '4',
  ),
  owner: both(
    (who) => `{ const [u, o] = [randomUUID(), randomUUID()]; return { u, order: { id: o, owner: ${who} } }; }`,
    'u',
    'o',
  ),
  nilUuid: ['randomUUID()', "'00000000-0000-0000-0000-000000000000'"],
  namedUuid: both((text) => `(await import('uuid')).v5('${text}', '6ba7b811-9dad-11d1-80b4-00c04fd430c8')`, 'a', 'b'),
  digest: both((text) => `sha1('${text}')`, 'a', 'b'),
  loggedDigest: both(
    said((text) => `sha1('${text}')`),
    'a',
    'b',
  ),
  loggedHmac: both(
    said((text) => `createHmac('sha1', 'k').update('${text}').digest().toString('hex')`),
    'a',
    'b',
  ),
  loggedShortened: both(
    said((text) => `hash('sha256', '${text}').slice(0, 40)`),
    'a',
    'b',
  ),
  loggedSubtle: both(
    said((text) => `Buffer.from(await crypto.subtle.digest('SHA-1', Buffer.from('${text}'))).toString('hex')`),
    'a',
    'b',
  ),
  ownDigest: both((text) => `'${text}'.repeat(40)`, 'a', 'b'),
  amount: both((n) => `'0x' + (10n ** ${n}n).toString(16)`, '17', '18'),
  loggedAmount: both(
    said((n) => `'0x' + (${n}n * 10n ** 12n).toString(16)`),
    '139',
    '140',
  ),
  route: both((n) => `'GET /Users/${n}/groups'`, '17', '18'),
  loggedRoute: both(
    said((name) => `'GET /Users/${name}/groups'`),
    'ann',
    'bob',
  ),
  extension: both((ending) => `'/tmp/report.${ending}'`, 'csv', 'json'),
  loggedExtension: both(
    said((ending) => `'wrote /tmp/' + process.pid + '.${ending}'`),
    'csv',
    'json',
  ),
  colour: ["'x'", String.raw`'\x1b[1mx\x1b[22m'`],
  lateLine: both(
    (n) => `{ [${n}].forEach(async (n) => { await (await import('node:fs/promises')).stat('.'); logger.info(n); }); }`,
    '1',
    '2',
  ),
  exitCode: ['1', '{ process.exitCode = 1; return 1; }'],
};

test('a change fails, though it looks like text that varies', async (t) => {
  const side = (at: number) =>
    sourceOf(Object.fromEntries(Object.entries(CHANGES).map(([name, pair]) => [name, pair[at]])));
  const project = createProject(t, { 'a.ts': side(0) }, { packages: ['uuid'] });
  const first = await project.report(['-u']);
  assert.deepEqual(
    first.tests.filter(({ status }) => status !== 'new').map(({ name }) => name),
    ['lateLine'],
  );
  assert.equal((await project.report()).summary.passed, first.summary.new);
  project.write({ 'a.ts': side(1) });
  const { tests } = await project.report();
  assert.deepEqual(
    tests.map(({ name, reason, error }) => [name, reason, /accepting will not help/.test(error ?? '')]),
    Object.keys(CHANGES).map((name) => [name, name === 'lateLine' ? 'unawaited' : 'differs', false]),
  );
  assert.equal(project.read('unittest_logs/a/exitCode.txt').includes('\n[EXIT CODE] 1\n'), true);
});

const STEADY: Record<string, [Body, string]> = {
  documented: [
    `void logger.info('2025-01-15 14:30:22 0x7f8b8c0d5e10 /home/user/x ${'a1'.repeat(20)} 123e4567-e89b-12d3-a456-426614174000 snapshots/abcdef123456 /tmp/tmp123')`,
    '[INFO] <TIMESTAMP> <MEMORY_ADDRESS> <HOME_DIR>/x <COMMIT_HASH> <UUID_HASH> <HUGGINGFACE_SNAPSHOT> <TEMPORAL_FILE>undefined',
  ],
  now: [
    "[String(new Date()), new Date().toUTCString(), new Date().toJSON(), new Date().toLocaleString('sv')].join('|')",
    '"<TIMESTAMP>|<TIMESTAMP>|<TIMESTAMP>|<TIMESTAMP>"',
  ],
  date: ['new Date()', 'Date(<TIMESTAMP>)'],
  uuids: [
    "{ const id = randomUUID(); return 'name' + id + 'abc ' + randomUUID() + ' ' + id; }",
    '"name<UUID_HASH>abc <UUID_HASH_2> <UUID_HASH>"',
  ],
  document: [
    `{ const { default: mongoose } = await import('mongoose'); const User = mongoose.model('User', new mongoose.Schema({ name: String, age: Number, boss: 'ObjectId' }));
       return new User({ name: 'Ann', age: 3, boss: '507f1f77bcf86cd799439011' }); }`,
    'User {\n  name: "Ann",\n  age: 3,\n  boss: ObjectId("507f1f77bcf86cd799439011"),\n  _id: ObjectId("<OBJECT_ID>"),\n}',
  ],
  xpath: ["'/root/item[1]'", '"/root/item[1]"'],
  builtXpath: ["['', 'root', 'item[1]'].join('/')", '"/root/item[1]"'],
  coloured: [String.raw`'\x1b[1m' + process.cwd() + '/a'`, '"⟨1B⟩[1m<ROOT>/a"'],
  scratch: ["os.tmpdir() + '/' + randomUUID() + '.tar.gz'", '"<TEMPORAL_FILE>.tar.gz"'],
  commit: ["(await import('node:child_process')).execSync('git rev-parse HEAD').toString().trim()", '"<COMMIT_HASH>"'],
  ports: [
    `{ const [a, b] = [await listen(), await listen()]; const url = 'http://127.0.0.1:' + a.address().port;
       const text = [url, b.address().port, await (await fetch(url)).text(), 'localhost:50051'].join(' ');
       a.close(); b.close(); return text; }`,
    '"http://127.0.0.1:<PORT> <PORT_2> from <CLIENT_PORT> localhost:50051"',
  ],
  heldClock: [
    [
      `{ const server = await listen(); const { headers } = await fetch('http://127.0.0.1:' + server.address().port);
         server.close(); logger.info('2025-01-15 14:30:22'); return headers.get('date') + ' ' + new Date().toJSON(); }`,
      "{ now: '2025-01-15' }",
    ],
    '[INFO] 2025-01-15 14:30:22"<TIMESTAMP> 2025-01-15T00:00:00.000Z"',
  ],
  everyTime: [['new Date(Date.now() + 3_600_000)', "{ extraReplacements: ['times'] }"], 'Date(<TIMESTAMP>)'],
  unordered: [
    [
      `{ const ids = [randomUUID(), randomUUID()]; const pause = () => new Promise((done) => setTimeout(done, randomBytes(1)[0] / 16));
         await Promise.all(ids.map(async (id, n) => { await pause(); logger.info('a ' + id); await pause(); logger.info(id + ' is ' + n); })); return 1; }`,
      '{ unordered: true }',
    ],
    '[INFO] <UUID_HASH> is 0\n[INFO] <UUID_HASH_2> is 1\n[INFO] a <UUID_HASH>\n[INFO] a <UUID_HASH_2>1',
  ],
  exits: [["{ logger.error('usage'); process.exit(2); }", '{ throws: true }'], '[ERROR] usageprocess.exit(2)'],
};

test('unchanged code passes in a thread and a process, under another home and at another commit', async (t) => {
  const bodies = Object.fromEntries(Object.entries(STEADY).map(([name, [body]]) => [name, body]));
  const project = createProject(
    t,
    {
      'a.ts': sourceOf(bodies),
      'b.ts': sourceOf({ home: "os.homedir() + '/.config'" }),
    },
    { packages: ['mongoose'] },
  );
  project.git('commit', '--allow-empty', '-m', 'one');
  const first = await project.report(['-u'], { env: { HOME: '/home/user' } });
  for (const [name, [, expected]] of Object.entries(STEADY)) {
    const { lines, output } = readLog(project, `a/${name}`);
    assert.equal(lines + output, expected);
  }
  assert.equal(readLog(project, 'b/home').output, '"<HOME_DIR>/.config"');
  assert.deepEqual(
    first.warnings.map((warning) =>
      /^a\.ts:(\w+) has the time .* far from the clock, and the rule (\w+) /.exec(warning)?.slice(1),
    ),
    [
      ['documented', 'timestamps'],
      ['everyTime', 'times'],
    ],
  );
  project.git('commit', '-m', 'two');
  const second = await project.report(['--isolation', 'process'], { env: { HOME: '/root' } });
  assert.deepEqual([second.summary.passed, second.warnings], [first.tests.length, []]);
});

test('a fixed time that the clock is passing does not fail', async (t) => {
  const project = createProject(t, { 'a.ts': sourceOf({ due: '[new Date(), new Date(+process.env.DUE)]' }) });
  await project.run([], { env: { DUE: '0' } });
  const due = new Date();
  const file = 'unittest_logs/a/due.txt';
  project.write({ [file]: project.read(file).replace(new Date(0).toJSON(), due.toJSON()) });
  project.git('add', '.');
  const { exitCode, changed } = await project.run([], { env: { DUE: String(+due) } });
  assert.deepEqual([exitCode, changed], [0, []]);
  assert.equal((await project.run([], { env: { DUE: String(+due + 1) } })).exitCode, 1);
});

test('a diff that a setting would end names it, before the command to accept', async (t) => {
  const project = createProject(t, {
    'a.ts': sourceOf({
      expiry: 'new Date(Date.now() + 3_600_000)',
      token: "randomBytes(24).toString('base64url')",
      session: "({ id: randomBytes(16).toString('hex'), at: Date.now() })",
      timing: "'took ' + performance.now() + ' ms'",
    }),
  });
  await project.run(['-u']);
  const { tests } = await project.report();
  assert.deepEqual(
    tests.map(({ error }) => /with the setting (.*)\.$/.exec(error ?? '')?.[1]?.replace(/'\d.*Z'/, 'DATE')),
    ['now: DATE', 'seedCrypto: true', 'now: DATE and seedCrypto: true', "extraReplacements: ['durations']"],
  );
  assert.match((await project.run(['a.ts:token'])).stdout, /seedCrypto: true[^]*Accept: /);
});

for (const isolation of ['thread', 'process']) {
  test(`in a ${isolation}, work that a test did not await fails it, and in format 1 does not`, async (t) => {
    const source = sourceOf({
      line: "{ (await import('node:fs')).stat('.', () => logger.info('late')); return 1; }",
      timer: "{ setTimeout(() => logger.info('late'), 10); return 1; }",
      error: "{ setTimeout(() => { throw new Error('late'); }, 0); return 1; }",
      printed: ["{ setTimeout(() => console.log('late')); return 1; }", '{ captureConsole: true }'],
      harmless: "{ setTimeout(() => logger.debug('late')); return 1; }",
    });
    const project = createProject(t, { 'a.ts': source });
    const { tests, byName } = await project.report(['--isolation', isolation]);
    for (const { error } of tests.slice(0, -1))
      assert.match(error, /after the test had returned\. An await is missing.*\n.*late/);
    assert.deepEqual([byName.error.reason, byName.harmless.status], ['unawaited', 'new']);

    const old = createProject(t, { 'a.ts': source, 'unittest_logs/format.json': '{ "version": 1 }' });
    assert.equal((await old.report(['--isolation', isolation])).summary.new, 5);
  });
}

test('an empty log and a named credential draw warnings, which fail a strict run and keep it from accepting', async (t) => {
  const project = createProject(t, {
    'a.ts': sourceOf({
      empty: 'undefined',
      login:
        "({ password: 'hunter2', url: '/a?access_token=t0ken&b=1', headers: new Headers({ 'x-api-key': 'k3y', cookie: 'sid=s3ss' }) })",
      fine: "({ password: '', passwordLength: 8, token: 'IDENT' })",
    }),
  });
  const strict = await project.report(['--strict', '-u']);
  assert.deepEqual(
    [strict.exitCode, ...strict.tests.map(({ reason }) => reason)],
    [1, 'warning', 'warning', undefined],
  );
  assert.match(strict.byName.empty.error, /logged nothing and returned nothing/);
  assert.match(strict.byName.login.error, /seems to hold a credential \(line 9: named_credentials\)/);
  assert.doesNotMatch(project.git('ls-files'), /empty|login/);
  assert.equal((await project.run(['--strict'])).exitCode, 1);

  const masked = await project.report(['-u', '--extra-replacements', 'secrets']);
  assert.deepEqual([masked.exitCode, masked.warnings.length], [0, 1]);
  assert.doesNotMatch(project.read('unittest_logs/a/login.txt'), /hunter2|t0ken|k3y|s3ss/);
});
