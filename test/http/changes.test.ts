import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, type Report } from '../project.js';
import { startRemote } from './remote.js';

/** In each body, `pick(a, b)` is `a` while it is recorded and `b` once the code has changed. */
const sourceOf = (url: string, bodies: Record<string, string>) =>
  `import { registerUnittest } from 'difflogtest';
const { PAY_KEY, ORGANISATION, IS_CHANGED } = process.env;
const pick = (before, after) => (IS_CHANGED ? after : before);
const get = async (path, headers) => (await fetch('${url}' + path, { headers })).json();
const post = async (body) => (await fetch('${url}/size', { method: 'POST', body: JSON.stringify(body) })).json();
const bearer = (key) => (key ? { authorization: 'Bearer ' + key } : {});
` +
  Object.entries(bodies)
    .map(
      ([name, body]) => `export const ${name} = registerUnittest({}, { recordHttp: true })(async () => { ${body} });\n`,
    )
    .join('');

const KEYS = { PAY_KEY: 'LEAKpay12345678', ORGANISATION: 'org-LEAK1234' };
const failedIn = ({ tests }: Report) => tests.filter(({ status }) => status !== 'passed').map(({ name }) => name);

test('a change in a header or in the use of a credential is noticed, and a replay needs no key', async (t) => {
  const failing = {
    removedHeader: `return get('/price', pick({ 'idempotency-key': 'order-1' }, {}));`,
    changedHeader: `return get('/price', { 'api-version': pick('2024-01', '1999') });`,
    removedKey: `return get('/price', pick(bearer(PAY_KEY), {}));`,
    changedScheme: `return get('/price', { authorization: pick('Bearer ', 'Token ') + PAY_KEY });`,
    storedToken: `return (await get('/tokens'))[pick('access_token', 'refresh_token')];`,
    sentToken: `return get('/me', bearer((await get('/tokens'))[pick('access_token', 'refresh_token')]));`,
    droppedToken: `return get('/me', bearer((await get('/tokens'))[pick('access_token', 'token')]));`,
    postedToken: `return post({ refresh_token: (await get('/tokens'))[pick('refresh_token', 'access_token')] });`,
    plainSession: `return post({ session: pick('morning', 'evening') });`,
  };
  const passing = {
    removedConstant: `return get('/price', pick(bearer('LEAKconstant1234'), {}));`,
    otherKey: `return get('/price', bearer(pick(PAY_KEY, 'LEAKother12345678')));`,
    fromVariable: `return get('/price', ORGANISATION && { 'x-organisation': ORGANISATION });`,
    marked: `process.env.REDACT_TICKET = (await get('/ticket')).ticket; return process.env.REDACT_TICKET;`,
    claims: `return JSON.parse(Buffer.from((await get('/tokens')).id_token.split('.')[1], 'base64url')).sub;`,
    derived: `return (await get('/tokens')).id_token.slice(-23, -15);`,
  };
  const remote = await startRemote(t);
  const project = createProject(t, { 'a.js': sourceOf(remote.url, { ...failing, ...passing }) });
  const recorded = await project.report(['-u'], { env: KEYS });
  remote.stop();
  assert.equal(recorded.exitCode, 0, JSON.stringify(recorded.tests));
  assert.match(
    recorded.warnings.join('\n'),
    /^a\.js:derived logged something else .* REDACTED in place of .*replay\.$/,
  );
  assert.doesNotMatch(project.git('diff', '--cached', '--text', '--', 'unittest_logs'), /LEAK|issued-/);
  assert.match(project.read('unittest_logs/a/sentToken.txt'), /authorization: "Bearer REDACTED_1"/);
  assert.match(project.read('unittest_logs/a/claims.txt'), /\n"ann"\n$/);

  for (const env of [{}, KEYS]) {
    const replayed = await project.report(['--ci'], { env });
    assert.deepEqual([failedIn(replayed), replayed.warnings], [[], []]);
  }
  const changed = await project.report(['--ci'], { env: { ...KEYS, IS_CHANGED: '1' } });
  assert.deepEqual(failedIn(changed), Object.keys(failing));
  assert.match(
    changed.warnings.toSorted().join('\n'),
    /^a\.js:otherKey .* another authorization than PAY_KEY holds.*\na\.js:removedConstant .* without the header authorization.*$/,
  );
});

test('a recording says at once why it cannot be replayed, or how to keep a credential out of it', async (t) => {
  const remote = await startRemote(t);
  const bodies = {
    checks: `if (!(await get('/tokens')).access_token.startsWith('issued')) throw new Error('Not a token');`,
    leaks: `return post({ note: 'my password=' + 'hunter2' });`,
  };
  const { tests, warnings } = await createProject(t, { 'a.js': sourceOf(remote.url, bodies) }).report();
  assert.match(
    tests[0]?.error ?? '',
    /Not a token[^]*passed with the real answers.*REDACTED in place of each credential/,
  );
  assert.match(warnings.join(), /a\.js:leaks seems to hold a credential.*starts with REDACT_.*--refresh-http/);
});
