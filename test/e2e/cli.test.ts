import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { flagOf, keysFor } from '../../src/options/keys.js';
import { checkout, createProject, type Files } from '../project.js';

const SOURCE = `import { registerUnittest } from 'difflogtest';
export const one = registerUnittest({})(() => 1);
`;

test('--help lists every flag and --version prints the version, even beside a broken config', async (t) => {
  const project = createProject(t, { 'difflogtest.config.json': '{' });
  const help = await project.run(['--help']);
  assert.equal(help.exitCode, 0);
  for (const word of [...keysFor('flag').map(flagOf), 'accept']) assert.ok(help.stdout.includes(` ${word} `), word);
  const { version } = JSON.parse(readFileSync(path.join(checkout, 'package.json'), 'utf8')) as { version: string };
  const printed = await project.run(['--version']);
  assert.deepEqual([printed.exitCode, printed.output], [0, `${version}\n`]);
});

const config = (text: string) => ({ 'difflogtest.config.ts': text });
const BAD_INPUT: [string, string[], Files, RegExp][] = [
  ['an unknown flag', ['--worker', '2'], {}, /unknown option '--worker'[^]*--workers/],
  ['a bad value', ['--timeout-minutes', 'soon'], {}, /--timeout-minutes must be .*'soon'/],
  [
    'a bad regular expression',
    ['--extra-replacements', 'rules.json'],
    { 'rules.json': '[{ "name": "open", "pattern": "(", "replacement": "" }]' },
    /rules.json: the rule "open"/,
  ],
  ['a config that does not parse', [], config('\nexport default { workers: };'), /difflogtest.config.ts:2/],
  ['a config that throws', [], config('\nthrow new Error("no luck");'), /difflogtest.config.ts:2: no luck/],
  ['a config that never settles', [], config('await new Promise(() => {});\nexport default {};'), /never settles/],
  ['a selection of nothing', ['--include-function-pattern', 'two', '--reporter', 'json=out.json'], {}, /no test/i],
  ['a project without tests', [], { 'a.ts': '' }, /no test/i],
];

for (const [what, args, files, message] of BAD_INPUT) {
  test(`${what} gets one message and exit 2, and nothing is written`, async (t) => {
    const { exitCode, stdout, stderr, changed } = await createProject(t, { 'a.ts': SOURCE, ...files }).run(args);
    assert.match(stderr, message);
    assert.equal(stderr.match(/^error: /gm)?.length, 1);
    assert.doesNotMatch(stderr, /^\s+at /m);
    assert.deepEqual({ exitCode, stdout, changed }, { exitCode: 2, stdout: '', changed: [] });
  });
}
