import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { RULE_SETS } from '../../replacements/index.js';
import { namedSecrets } from '../../replacements/secrets.js';
import { applyRules } from '../../src/log/replacements.js';

const KEY = `ghp_${'aB1'.repeat(12)}`;
const JWT = 'eyJabcdefgh.eyJabcdefgh.abcdefgh';
const BEGIN = '-----BEGIN PRIVATE KEY-----';
const PEM = `${BEGIN}\n${'A'.repeat(64)}\n-----END PRIVATE KEY-----`;

const SETS = {
  durations: {
    taken: ['12ms', '3.5 µs', '1.25 s', '2m 3s', '1,200 ms', 'took 3s'],
    gives: `${'<DURATION> '.repeat(5)}took <DURATION>`,
    left: ['the 1990s', 'ttl 30s', '5m', 'a12ms', '12 msgs', '1.2.3s'],
    pieces: ['in ', 'ms', 's', 'm'],
  },
  ports: {
    taken: ['localhost:45678/a', '[::1]:65535', 'port: 32768'],
    gives: 'localhost:<PORT>/a [::1]:<PORT> port: <PORT>',
    left: ['localhost:3000', 'example.com:45678', 'report 45678', 'port 65536', 'port 456789'],
    pieces: ['port ', '45678', '::'],
  },
  secrets: {
    taken: [KEY, JWT, PEM, 'db://ann:pw@host', 'Bearer abcdefgh12345678', 'Authorization: Basic YW5uOnB3eA=='],
    gives: '<SECRET> <SECRET> <SECRET> db://ann:<SECRET>@host Bearer <SECRET> Authorization: Basic <SECRET>',
    left: ['Bearer authentication', 'http://host:80/a@b', 'ghp_short', 'sk-learn', 'Basic Information'],
    pieces: ['Bearer ', '://a:', '@a', 'eyJ', 'sk-', BEGIN],
  },
  spaces: { taken: ['3\u202fPM', '1\u00a0000'], gives: '3 PM 1 000', left: ['a\tb  c'], pieces: [] },
};

for (const [name, { taken, gives, left, pieces }] of Object.entries(SETS)) {
  const rules = RULE_SETS[name]?.() ?? [];
  const clean = (text: string) => applyRules([text], rules, { root: [], home: [], tmp: [] }).texts.join('');
  const units = [...taken, ...pieces, ...'1a .,:-='.split('')];

  test(`the ${name} set takes its text and no other`, () => {
    assert.equal(clean(taken.join(' ')), gives);
    assert.deepEqual(left.map(clean), left);
  });

  test(`a second pass of the ${name} set changes nothing`, () => {
    const texts = fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
    const property = fc.property(texts, (text) => assert.equal(clean(clean(text)), clean(text)));
    fc.assert(property, { seed: 2, numRuns: 10_000 });
  });

  test(`the ${name} set finishes on a megabyte of near matches`, () => {
    for (const unit of [...pieces, '1', 'a']) {
      const run = () => clean(`${unit.repeat(2 ** 20 / unit.length)}\n${taken.join(' ')}`);
      assert.ok((runInNewContext('run()', { run }, { timeout: 60_000 }) as string).endsWith(gives));
    }
  });
}

test('values under the usual names of credentials are masked once, and other text stays', () => {
  const clean = (text: string) => applyRules([text], namedSecrets(), { root: [], home: [], tmp: [] }).texts.join('');
  const taken = [
    ...['password: "§",', '#dbPassword: "a § b",', '"x-api-key" => "§",', `'{"access_token":"§","a":1}'`],
    ...['/a?client_secret=§&b=1', 'DB_PASSWORD=§', '[INFO] x-api-key: §', 'Cookie: a=§; b=§', 'password: §,'],
    ...['"set-cookie": [\n    "a=§",\n    "b=§",\n  ],', `password: '"§"',`],
  ];
  for (const form of taken) {
    const masked = clean(form.replaceAll('§', 'x7'));
    assert.deepEqual([/x7/.test(masked), /<SECRET>/.test(masked), clean(masked)], [false, true, masked], form);
  }
  const left = [
    ...['password: "",', 'password: "[Redacted]",', 'password: undefined,', 'cookie: {', 'secret: Function(a),'],
    ...['passwordLength: 8,', 'Invalid password: too short', 'token: "IDENT",', 'authorization: "Bearer <SECRET>",'],
    ...['{ password: "", name: "a" }', 'names: [\n    "a",\n  ],'],
  ];
  assert.deepEqual(left.map(clean), left);
});
