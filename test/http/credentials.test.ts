import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Credentials } from '../../src/controls/http/credentials.js';
import type { HeaderList } from '../../src/controls/http/exchange.js';

const VARIABLES = {
  SLACK_WEBHOOK_PATH: '/services/T01/B02/LEAKhook12345678',
  ALERT_WEBHOOK_URL: 'https://chat.example.com/incoming-webhook/LEAKalert1234',
  REDACT_ACCOUNT: 'LEAK 77',
};

function hidden(path: string, body = '', headers: HeaderList = []) {
  const request = { method: 'POST', url: `https://api.example.com${path}`, headers, body: Buffer.from(body) };
  const sent = new Credentials(
    () => VARIABLES,
    () => undefined,
  ).hideRequest(request);
  return { path: sent.url.replace('https://api.example.com', ''), body: sent.body.toString(), headers: sent.headers };
}

test('a credential leaves a body, and all else stays', () => {
  const bodies = [
    '{"vars":[{"name":"API_KEY","value":"@"},{"name":"REGION","value":"eu"}]}',
    '[{"value":"@","key":"db password"},{"value":"eu","key":"region"}]',
    '{"Name":"/app/client_secret","Type":"SecureString","Value":"@"}',
    JSON.stringify({ query: 'mutation{login(user:"ann",password:"@"){id}}' }),
    JSON.stringify({ payload: JSON.stringify({ password: '@', user: 'ann' }) }),
    'mutation { login(user: "ann", password: "@") { id } }',
    '{"grant_type":"authorization_code","code":"@"}',
    '{"session":"@","pwd":"@"}',
  ];
  for (const body of bodies)
    assert.equal(hidden('/', body.replaceAll('@', 'LEAK1234')).body, body.replaceAll('@', 'REDACTED'));
  assert.equal(
    hidden('/', `{"note":"use ghp_${'a1'.repeat(18)} for LEAK 77"}`).body,
    '{"note":"use REDACTED for REDACTED"}',
  );
});

test('a credential leaves a URL', () => {
  const paths = {
    '/back?code=LEAKoauthcode12&state=x': '/back?code=REDACTED&state=x',
    '/services/T01/B02/LEAKhook12345678': '/services/T01/B02/REDACTED',
    '/incoming-webhook/LEAKalert1234': '/incoming-webhook/REDACTED',
    '/accounts/LEAK%2077': '/accounts/REDACTED',
  };
  for (const [path, expected] of Object.entries(paths)) assert.equal(hidden(path).path, expected);
});

test('plain data under a doubtful name stays', () => {
  const path = '/?session=morning&code=SUMMER2024&token=USDC';
  const body =
    '{"session":"late-morning","token":"Ethereum","auth":"optional","hint":"Your password:","code":"E1234567"}';
  assert.deepEqual(hidden(path, body), { path, body, headers: [] });
});

test('of the headers, those that the code set stay, without their credentials', () => {
  const added =
    'User-Agent host content-length accept-encoding connection date traceparent x-request-id x-stainless-os x-amz-date amz-sdk-request';
  const { headers } = hidden('/', '', [
    ...added.split(' ').map((name): [string, string] => [name, '1']),
    ['accept', '*/*'],
    ['x-rapidapi-key', 'LEAKrapid123456'],
    ['Idempotency-Key', 'order-1234567890123456'],
    ['cookie', 'a=LEAK'],
    ['authorization', 'Bearer LEAK'],
  ]);
  assert.deepEqual(headers, [
    ['authorization', 'Bearer REDACTED'],
    ['cookie', 'REDACTED'],
    ['idempotency-key', 'order-1234567890123456'],
    ['x-rapidapi-key', 'REDACTED'],
  ]);
});
