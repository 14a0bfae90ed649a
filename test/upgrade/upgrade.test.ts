import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { test } from 'node:test';
import type { Project } from '../project.js';
import { due, inFormat1, log, RECORD, SHOWN, source } from './formats.js';

async function refuses(project: Project, args: string[], exitCode: number, ...messages: RegExp[]) {
  const index = project.git('ls-files', '--stage');
  const result = await project.run(['upgrade', ...args]);
  assert.deepEqual([result.exitCode, result.changed], [exitCode, []], result.output);
  for (const message of messages) assert.match(result.output, message);
  assert.equal(project.git('ls-files', '--stage'), index);
}

test('upgrade changes nothing while a test fails in either format, or is not steady in the new one', async (t) => {
  const tests = {
    same: '1',
    late: `void setTimeout(() => { throw new Error('too late'); }, 0)`,
    expiry: 'new (class Token { id = 1; #expiry = Date.now(); })()',
  };
  const project = await inFormat1(t, { 'a.ts': source(tests) });
  await refuses(
    project,
    [],
    1,
    /late passes in format 1, and fails[^]*too late/,
    /expiry gave two different logs[^]*\+ +#expiry/,
  );
  project.write({ 'a.ts': source({ same: '2', fresh: `{ throw new Error('no'); }` }) });
  await refuses(project, [], 1, /same fails in format 1[^]*- 1\n +\+ 2/, /fresh fails in format 1/);
  project.write({ 'a.ts': `${source({ same: '1' })} const = ;` });
  await refuses(project, [], 1, /a\.ts:\d+ fails in format 1/);
  await refuses(project, ['a.ts'], 2, /takes no selection/);
});

test('upgrade rewrites and stages what it can remake, loses nothing, and takes up the rest later', async (t) => {
  const tests = { due: due(), same: '1', near: '1.5', edited: due(), unstaged: due(), skipped: due(), slow: due() };
  const project = await inFormat1(t, { 'a.ts': source({ ...tests, gone: due() }) });
  project.git('rm', '-q', '--cached', log('unstaged'));
  project.write({
    'a.ts': source({ ...tests, near: '1.51', skipped: [due(), '{ skip: true }'], fresh: '1' }),
    'difflogtest.config.json': '{ "excludeFunctionPattern": ["slow"], "tolerance": 0.1 }',
    [log('edited')]: 'by hand\n',
  });
  project.remove(log('due'));
  const { exitCode, output } = await project.run(['upgrade']);
  assert.equal(exitCode, 0, output);
  assert.match(output, /3 baselines could not be remade.*\n.*gone\.txt \(obsolete\)\n.*skipped\.txt.*\n.*slow\.txt/);
  assert.match(output, /5 baselines upgraded to log format 2, 3 with a new text/);
  const staged = [log('due'), log('edited'), log('unstaged'), RECORD];
  assert.equal(project.git('diff', '--cached', '--name-only'), `${staged.join('\n')}\n`);
  assert.equal(project.git('diff', '--', 'unittest_logs'), '');
  assert.match(project.read(log('due')), SHOWN);
  assert.equal(project.read(`${log('edited')}.orig`), 'by hand\n');
  assert.ok(!project.exists(log('fresh')));

  project.write({ 'a.ts': source({ ...tests, slow: `[${due()}]` }), 'difflogtest.config.json': '{}' });
  const report = await project.report();
  assert.deepEqual([report.summary.passed, report.summary.failed], [5, 2]);
  assert.match(report.warnings.join(), /skipped\.txt is still in log format 1.*difflogtest upgrade/);
  await refuses(project, [], 1, /slow fails in format 1/);

  // Format 1 cannot see this change, and so may not vouch for a baseline that is in format 2 already.
  project.write({ 'a.ts': source({ ...tests, due: due(3) }) });
  assert.match((await project.run(['upgrade'])).output, /1 baseline could not[^]*2 baselines upgraded/);
  const failed = (await project.report()).tests.filter(({ status }) => status === 'failed');
  assert.deepEqual(
    failed.map(({ name }) => name),
    ['due'],
  );
  await project.run(['prune']);
  await refuses(project, [], 0, /in log format 2 already/);
});

test("upgrade checks and remakes the adapters' logs through the command that runs them", async (t) => {
  const host = (value: string) => `import { test } from 'node:test';
import { regtest } from 'difflogtest/node-test';
test('due', (t) => regtest(t, () => ${value}));`;
  const project = await inFormat1(t, { 'a.ts': source({ same: '1' }), 'b.test.js': host(due()) });
  const command = ['--', process.execPath, '--test', 'b.test.js'];
  const runHost = () => spawnSync(process.execPath, command.slice(2), { cwd: project.root, env: project.env }).status;
  assert.equal(runHost(), 0);
  await project.run(['accept']);

  await refuses(project, [], 2, /another runner.*upgrade -- npx vitest run/);
  await refuses(project, ['--', process.execPath, '--version'], 2, /made no log with regtest/);
  await refuses(project, ['--', 'no-such-program'], 2, /Cannot run no-such-program/);
  project.write({ 'b.test.js': host(`[${due()}]`) });
  await refuses(project, command, 1, /due\.txt fails in format 1/);
  project.write({ 'b.test.js': `${host(due())}\ntest('plain', () => { throw new Error('no'); });` });
  await refuses(project, command, 1, /b\.test\.js fails in format 1/);

  project.write({ 'b.test.js': host(due()) });
  assert.equal((await project.run(['upgrade', ...command], { env: { CI: '1' } })).exitCode, 0);
  assert.match(project.git('show', ':unittest_logs/@adapters/b.test.js/due.txt'), SHOWN);
  assert.equal(runHost(), 0);
});

/** Kills the command as soon as it has replaced one file in the logs folder, or else just before its last step. */
const KILLER = `const fs = require('node:fs');
const { renameSync, rmSync } = fs;
const die = () => process.kill(process.pid, 'SIGKILL');
fs.renameSync = (from, to) => { renameSync(from, to); if (to.includes('unittest_logs')) die(); };
fs.rmSync = (file, options) => { if (file.endsWith('upgrade.json')) die(); rmSync(file, options); };`;

for (const git of [true, false]) {
  test(`an upgrade that is killed at every step ${git ? 'in' : 'outside'} a repository loses nothing`, async (t) => {
    const names = ['one', 'two'];
    const files = { 'a.ts': source({ one: due(), two: due() }), '../killer.cjs': KILLER };
    const project = await inFormat1(t, files, { git });
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(path.join(project.root, '../killer.cjs'))}` };
    for (const file of ['unittest_logs/upgrade.json', ...names.map(log), RECORD, undefined]) {
      const killed = await project.run(['upgrade'], { env });
      assert.notEqual(killed.exitCode, 0);
      assert.deepEqual(killed.changed, file ? [file] : []);
      if (file !== log('one')) continue;
      const between = await project.run(['-u']);
      assert.deepEqual([between.exitCode, between.changed], [2, []]);
      assert.match(between.stderr, /has not finished.*npx difflogtest upgrade/);
    }
    assert.match((await project.run(['upgrade'])).stdout, /^2 baselines upgraded/m);
    for (const name of names) assert.match(project.read(log(name)), SHOWN);
    const after = await project.run(['--ci']);
    assert.deepEqual([after.exitCode, after.changed], [0, []]);
    assert.deepEqual(JSON.parse(project.read(RECORD)), { version: 2 });
    if (git) assert.doesNotMatch(project.git('status', '--short', '--ignored'), /^.[M?]|\.orig/m);
  });
}

test('an upgrade that git refuses is finished later, without a baseline that was replaced meanwhile', async (t) => {
  const project = await inFormat1(t, { 'a.ts': source({ one: due(), two: due() }) });
  const theirs = project.read(log('two')).replace('day: 4', 'day: 5');
  project.write({ '.git/index.lock': '' });
  const stopped = await project.run(['upgrade']);
  assert.equal(stopped.exitCode, 2);
  assert.match(stopped.stderr, /index\.lock[^]*Nothing is lost/);
  project.remove('.git/index.lock');
  assert.match((await project.run(['accept'])).stderr, /has not finished/);

  const plan = project.read('unittest_logs/upgrade.json');
  project.write({ 'unittest_logs/upgrade.json': plan.replace('a/one.txt', '../one.txt') });
  await refuses(project, [], 2, /upgrade\.json is damaged/);
  project.write({ 'unittest_logs/upgrade.json': plan, [log('two')]: theirs });
  project.git('add', log('two'));
  assert.match((await project.run(['upgrade'])).stdout, /could not be remade.*\n.*two\.txt/);
  assert.match(project.git('show', `:${log('one')}`), SHOWN);
  assert.equal(project.git('show', `:${log('two')}`), theirs);
});

test('upgrade allows an attached picture the pixels that a run allows it', async (t) => {
  const drawing = (darkPixels: number) => ({
    'a.js': `import { attach, registerUnittest } from 'difflogtest';
import { PNG } from 'pngjs';
const png = new PNG({ width: 10, height: 10 });
png.data.fill(200).fill(90, 0, ${darkPixels} * 4);
export const chart = registerUnittest()(() => attach('chart.png', PNG.sync.write(png), { maxDifferentPixels: 5 }));`,
  });
  const project = await inFormat1(t, drawing(0), { packages: ['pngjs'] });
  project.write(drawing(6));
  await refuses(project, [], 1, /chart fails in format 1[^]*in 6 of 100 pixels/);
  project.write(drawing(5));
  const { exitCode, output } = await project.run(['upgrade']);
  assert.equal(exitCode, 0, output);
  assert.match(output, /1 baseline upgraded to log format 2, 0 with a new text/);
});
