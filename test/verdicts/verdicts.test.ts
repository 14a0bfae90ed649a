import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';

const source = (tests: Record<string, string>) =>
  [
    "import { registerUnittest } from 'difflogtest';",
    ...Object.entries(tests).map(([name, body]) => `export const ${name} = registerUnittest({})(() => { ${body} });`),
  ].join('\n');

const verdicts = ({ tests }) =>
  Object.fromEntries(tests.map(({ name, status, reason }) => [name, reason ? `${status}: ${reason}` : status]));

const log = (name: string) => `unittest_logs/a/${name}.txt`;

test('a first run makes baselines, an edit fails, and git add accepts it', async (t) => {
  const project = createProject(t, { 'a.ts': source({ total: 'return 1;' }) });
  const first = await project.run();
  assert.deepEqual(
    [first.exitCode, first.changed],
    [0, ['unittest_logs/.gitignore', log('total'), 'unittest_logs/environment.json', 'unittest_logs/format.json']],
  );
  project.git('add', '.');
  const second = await project.run();
  assert.deepEqual([second.exitCode, second.changed], [0, []]);

  project.write({ 'a.ts': source({ total: 'return 2;' }) });
  const failed = await project.run();
  assert.deepEqual([failed.exitCode, failed.changed], [1, [log('total'), `${log('total')}.new`]]);
  assert.match(project.git('diff', log('total')), /^-1\n\+2$/m);

  project.git('add', log('total'));
  const accepted = await project.run();
  assert.deepEqual([accepted.exitCode, accepted.changed], [0, [`${log('total')}.new`]]);
});

test('each kind of baseline gets its verdict, and accept stages only what finished and was selected', async (t) => {
  const same = { staged: 'return 1;', unstaged: 'return 1;', throws: 'return 1;', edited: 'return 1;' };
  const project = createProject(t, { 'a.ts': source(same) });
  await project.run();
  project.git('add', log('staged'), log('throws'), log('edited'));
  const baseline = project.read(log('staged'));
  project.write({
    'a.ts': source({ ...same, staged: 'return 2;', unstaged: 'return 2;', throws: 'throw 1;', added: 'return 2;' }),
    [log('edited')]: 'by hand',
  });

  const report = await project.report(['--ci']);
  assert.deepEqual(verdicts(report), {
    staged: 'failed: differs',
    unstaged: 'failed: differs',
    throws: 'failed: threw',
    edited: 'passed',
    added: 'failed: missing',
  });
  for (const name of ['unstaged', 'throws', 'edited']) assert.equal(project.read(log(name)), baseline);
  assert.equal(project.read(`${log('edited')}.orig`), 'by hand');
  assert.equal(project.exists(log('added')), false);

  const selected = await project.run(['accept', 'a.ts:added']);
  assert.deepEqual([selected.exitCode, selected.changed], [0, [log('added'), `${log('added')}.new`]]);
  await project.run(['accept']);
  assert.deepEqual(project.git('ls-files').split('\n'), [
    'unittest_logs/.gitignore',
    ...['added', 'edited', 'staged', 'throws', 'unstaged'].map(log),
    'unittest_logs/environment.json',
    'unittest_logs/format.json',
    '',
  ]);
  assert.equal(project.git('show', `:${log('throws')}`), baseline);
  assert.deepEqual((await project.report(['--ci'])).summary, { passed: 4, new: 0, failed: 1, skipped: 0 });
});

test('a baseline that an editor saved again still passes, staged or not, unless its text changed', async (t) => {
  const saves: Record<string, (text: string) => string | Buffer> = {
    notepad: (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
    utf16: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    trimmed: (text) => text.trimEnd(),
    padded: (text) => `${text}\n\n`,
    spaced: (text) => `${text.trimEnd()} \n`,
  };
  const names = Object.keys(saves);
  const project = createProject(t, { 'a.ts': source(Object.fromEntries(names.map((name) => [name, 'return "é";']))) });
  await project.run();
  for (const name of names) project.write({ [log(name)]: saves[name](project.read(log(name))) });

  const expected = { ...Object.fromEntries(names.map((name) => [name, 'passed'])), spaced: 'failed: differs' };
  assert.deepEqual(verdicts(await project.report()), expected);
  project.git('add', '.');
  assert.deepEqual(verdicts(await project.report()), expected);
});

test('outside a repository a change fails until accept replaces the baseline', async (t) => {
  const project = createProject(t, { 'a.ts': source({ total: 'return 1;' }) }, { git: false });
  await project.run();
  project.write({ 'a.ts': source({ total: 'return 2;' }) });
  const failed = await project.run();
  assert.deepEqual([failed.exitCode, failed.changed], [1, [`${log('total')}.new`]]);
  assert.equal((await project.run(['accept'])).exitCode, 0);
  assert.deepEqual(verdicts(await project.report()), { total: 'passed' });
});

test('an obsolete log is listed and kept, and fails under --ci unless its test is left out', async (t) => {
  const project = createProject(t, { 'a.ts': source({ stays: 'return 1;', goes: 'return 1;' }) });
  await project.run();
  project.git('add', '.');
  project.write({ 'a.ts': source({ stays: 'return 1;' }) });
  const plain = await project.report();
  assert.deepEqual([plain.exitCode, plain.obsolete], [0, [log('goes')]]);
  assert.equal((await project.run(['--ci'])).exitCode, 1);
  assert.equal((await project.run(['--ci', 'a.ts:stays'])).exitCode, 0);
  assert.equal(project.exists(log('goes')), true);
});

test('two tests for one log stop the run before anything is written', async (t) => {
  const project = createProject(t, { 'a.ts': source({ total: 'return 1;', Total: 'return 2;' }) });
  const { exitCode, output, changed } = await project.run();
  assert.deepEqual([exitCode, changed], [2, []]);
  assert.match(output, /a\.ts:total \(line 2\) and a\.ts:Total \(line 3\)/);
});

test('two runs at once give the same verdicts and harm no baseline', async (t) => {
  const names = Array.from({ length: 30 }, (_, n) => `test${n}`);
  const returning = (value: number) => source(Object.fromEntries(names.map((name) => [name, `return ${value};`])));
  const project = createProject(t, { 'a.ts': returning(1) });
  await project.run();
  project.git('add', '.');
  const bothExitCodes = () =>
    Promise.all(
      [project.start(), project.start()].map((run) => new Promise((done) => run.on('close', done).stdout.resume())),
    );

  project.write({ 'a.ts': returning(2) });
  assert.deepEqual(await bothExitCodes(), [1, 1]);
  project.write({ 'a.ts': returning(1) });
  assert.deepEqual(await bothExitCodes(), [0, 0]);
  assert.equal(project.git('diff', '--name-only'), '');
});
