import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IMPORTS } from '../log-sections.js';
import { createProject } from '../project.js';
import { needsTerminal, startInTerminal } from '../terminal.js';

const testOf = (name, body, imports = '') =>
  `${IMPORTS}${imports}\nconst ${name} = registerUnittest()(() => { ${body} });`;
const FS = `import fs from 'node:fs';`;

test('--watch reruns what each edit affects', needsTerminal, async (t) => {
  const project = createProject(t, {
    'lib.ts': 'export const rate = 1;',
    'data/rows.txt': 'a',
    'code.ts': testOf('code', 'return rate;', `import { rate } from './lib.js';`),
    'data.ts': testOf('data', `return fs.readFileSync('data/rows.txt', 'utf8');`, FS),
    'writer.ts': testOf('writer', `fs.appendFileSync('pids', process.pid + ' '); fs.readFileSync('pids');`, FS),
  });
  await project.run(['-u']);
  project.remove('pids');
  const terminal = startInTerminal(project, ['--watch']);
  t.after(terminal.stop);
  const round = () => terminal.waitFor(/q quit/);
  const verdicts = async () =>
    [...new Set((await round()).match(/(?:PASS|FAIL|NEW ) +\S+/g))].map((line) => line.replace(/ +\S+:/, ' ')).sort();
  assert.deepEqual(await verdicts(), ['PASS code', 'PASS data', 'PASS writer']);

  // `writer` reads what it writes, so it goes along with every edit.
  project.write({ 'lib.ts': 'export const rate = 2;' });
  assert.deepEqual(await verdicts(), ['FAIL code', 'PASS writer']);
  project.write({ 'data/rows.txt': 'b' });
  assert.deepEqual(await verdicts(), ['FAIL data', 'PASS writer']);
  assert.equal(new Set(project.read('pids').trim().split(' ')).size, 1, 'the workers stayed');

  project.write({ 'lib.ts': 'export const rate = ;' });
  assert.match(await round(), /lib\.ts:1[^]*2 failing\n {2}code.ts:code\n {2}data.ts:data\n/);
  project.write({ 'lib.ts': 'export const rate = 1;' });
  assert.deepEqual(await verdicts(), ['PASS code', 'PASS writer']);

  project.write({ 'more/added.ts': testOf('added', 'return 1;') });
  assert.deepEqual(await verdicts(), ['NEW added', 'PASS writer']);
  project.remove('more/added.ts');
  assert.match(await round(), /obsolete[^]*more\/added\/added\.txt/);
  project.remove('unittest_logs/more');

  terminal.type('x');
  assert.deepEqual(await verdicts(), ['FAIL data']);
  terminal.type('v');
  await terminal.waitFor(/\+ "b"[^]*a accept.*quit\?/);
  terminal.type('a');
  assert.match(await terminal.waitFor(/none failing[^]*q quit/), /PASS +data/);

  terminal.type('f');
  await terminal.waitFor(/empty for all\): /);
  terminal.type('code\r');
  assert.deepEqual(await verdicts(), ['PASS code']);
  project.write({ 'difflogtest.config.json': '{ "workrs": 1 }' });
  assert.match(await round(), /Unknown option "workrs"/);
  project.write({ 'difflogtest.config.json': '{ "workers": 1 }' });
  assert.deepEqual(await verdicts(), ['PASS code']);
  terminal.type('q');
  assert.equal(await terminal.exited, 0);
});
