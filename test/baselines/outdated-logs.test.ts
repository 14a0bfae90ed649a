import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';

const source = (body: string) => `import fs from 'node:fs';
import { registerUnittest } from 'difflogtest';
export const t = registerUnittest()(() => ${body});\n`;
const log = (name: string) => `unittest_logs/${name}/t.txt`;
const UNSTEADY = 'String(process.hrtime.bigint())';

test('accept takes only the pending logs that the present code gives', async (t) => {
  const project = createProject(t, {
    ...Object.fromEntries(['undone', 'edited', 'same', 'forgotten'].map((name) => [`${name}.ts`, source('1')])),
    'reads.ts': source(`fs.readFileSync('data', 'utf8')`),
    data: 'one',
  });
  const staged = () => project.git('diff', '--cached', '--name-only').trim().split('\n');
  await project.run(['-u']);
  project.write({ 'cleaned.ts': source('1'), 'same.ts': source(UNSTEADY) });
  project.git('add', '.', ':!cleaned.ts');
  project.git('commit', '-m', 'Baselines');
  project.write({ 'undone.ts': source('2'), 'edited.ts': source('2'), 'forgotten.ts': source('2'), data: 'two' });
  assert.equal((await project.report(['--ci'])).summary.failed, 6);

  project.git('checkout', 'undone.ts', 'data');
  project.git('clean', '-fd');
  project.write({ 'edited.ts': source('1 + 1') });
  const first = await project.run(['accept', '--exclude-file-pattern', 'forgotten']);
  assert.equal(first.exitCode, 1);
  assert.match(first.stderr, /Running 3 tests again/);
  assert.match(
    first.stdout,
    /Not accepted reads.ts:t: it is out of date[^]*Not accepted undone.ts:t: it is out of date/,
  );
  assert.deepEqual(staged(), [log('edited'), log('same')]);

  project.remove('node_modules/.cache');
  project.git('checkout', 'forgotten.ts');
  const second = await project.run(['review'], { input: 'a\n' });
  assert.match(
    second.output,
    /cleaned\/t.txt is passed over[^]*\[1\/3\] forgotten.ts:t[^]*Not accepted forgotten.ts:t/,
  );
  assert.deepEqual(staged(), [log('edited'), log('same')]);
  assert.deepEqual((await project.run(['reject', log('cleaned')])).changed, [`${log('cleaned')}.new`]);
});

test("another runner's pending log is refused once a source is newer, or its file is gone", async (t) => {
  const project = createProject(t, { 'a.ts': source('1'), 'x.test.ts': '' });
  await project.run(['-u']);
  const text = `${project.read(log('a'))}\n`;
  project.write({ [`${log('@adapters/x.test.ts')}.new`]: text, [`${log('@adapters/gone.test.ts')}.new`]: text });
  await project.run(['--version']);
  project.write({ 'x.test.ts': '// changed' });
  const { output, changed } = await project.run(['accept']);
  assert.match(output, /gone.test.ts\/t.txt is passed over/);
  assert.match(output, /x.test.ts has changed since, and only its own runner/);
  assert.deepEqual(changed, []);
});

test('prune and --update keep hand edits, each under a name of its own, and no untouched log', async (t) => {
  const names = ['renamed', 'removed', 'fresh', 'plain'];
  const project = createProject(t, Object.fromEntries(names.map((name) => [`${name}.ts`, source('1')])));
  await project.run();
  await project.run(['accept', 'renamed.ts', 'removed.ts']);
  assert.match(project.git('ls-files'), /^unittest_logs\/.gitignore$/m);
  const edit = project.read(log('fresh')).replace(/^1$/m, 'by hand');
  project.write({ [log('renamed')]: edit, [`${log('renamed')}.orig`]: 'earlier', [log('fresh')]: edit });
  project.write({ 'fresh.ts': source('2'), 'plain.ts': source('2') });
  for (const file of ['renamed.ts', 'removed.ts']) project.remove(file);

  const pruned = await project.run(['prune']);
  assert.deepEqual(pruned.changed, [log('removed'), log('renamed'), `${log('renamed')}.2.orig`]);
  assert.ok(pruned.output.includes(`kept as ${log('renamed')}.2.orig`), pruned.output);
  const updated = await project.run(['-u']);
  assert.deepEqual(updated.changed, [log('fresh'), `${log('fresh')}.orig`, log('plain')]);
  assert.ok(updated.output.includes(`kept as ${log('fresh')}.orig`), updated.output);
  for (const file of [`${log('renamed')}.2.orig`, `${log('fresh')}.orig`]) assert.equal(project.read(file), edit);
});

test('a pending log with no note is refused if it differs, however old the sources look', async (t) => {
  const project = createProject(t, { 'a.ts': source(`fs.existsSync('flag')`) });
  await project.run(['-u']);
  project.write({ flag: '' });
  await project.run();
  project.remove('flag');
  project.remove('node_modules/.cache');
  assert.match((await project.run(['accept'])).stdout, /Not accepted a.ts:t: it is out of date/);
  assert.match(project.git('show', `:${log('a')}`), /\nfalse\n$/);
});

test('a hand edit of a pending log is kept by a run, by reject and by prune', async (t) => {
  const names = ['failing', 'mended', 'rejected', 'removed'];
  const sources = (body: string) => Object.fromEntries(names.map((name) => [`${name}.ts`, source(body)]));
  const project = createProject(t, sources('1'));
  await project.run(['-u']);
  project.write(sources('2'));
  await project.run();
  const edit = project.read(`${log('failing')}.new`).replace(/^2$/m, 'by hand');
  for (const name of names) project.write({ [`${log(name)}.new`]: edit });
  project.write({ 'mended.ts': source('1') });
  project.remove('removed.ts');
  let output = '';
  for (const args of [['reject', 'rejected.ts'], ['prune'], []]) output += (await project.run(args)).output;
  for (const name of names) {
    assert.equal(project.read(`${log(name)}.new.orig`), edit);
    assert.ok(output.includes(`kept as ${log(name)}.new.orig`), output);
    assert.equal(project.exists(`${log(name)}.orig`), false);
  }
});

test('in a workspace, the advice reaches the projects below', async (t) => {
  const project = createProject(t, {
    'sub/difflogtest.config.json': '{}',
    'sub/a.ts': source('1'),
    'sub/b.ts': source('2'),
  });
  await project.run(['--recursive', '-u']);
  project.remove('sub/b.ts');
  assert.match((await project.run(['--recursive'])).stdout, /Delete with: npx difflogtest prune --recursive\n/);
  assert.match((await project.run(['--root', 'sub'])).stdout, /Delete with: npx difflogtest prune --root sub\n/);
  assert.match((await project.run(['accept'])).stdout, /left out.*npx difflogtest accept --recursive\n/);
});
