// Every file under project/ is as the first release wrote or read it. None is ever to be regenerated or edited.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test, type TestContext } from 'node:test';
import { createProject, type Project, type Report } from '../project.js';

const STORED = path.join(import.meta.dirname, 'project');
const PRICE = 'unittest_logs/src/price/price.txt';
const HOST = ['--test', 'host.test.js'];

function releasedProject(t: TestContext): Project {
  const project = createProject(t, {});
  fs.cpSync(STORED, project.root, { recursive: true });
  project.git('add', '.');
  project.git('commit', '-qm', 'Released');
  return project;
}

const node = (project: Project, args: string[], env = {}) =>
  spawnSync(process.execPath, args, { cwd: project.root, env: { ...project.env, ...env }, encoding: 'utf8' });

const withoutTimes = ({ version, exitCode, summary, obsolete, warnings, tests }: Report) => ({
  ...{ version, exitCode, summary, obsolete, warnings },
  tests: tests.map(({ durationMs, ...rest }) => rest),
});

test('what the first release stored passes unchanged, and gives the report that it gave', async (t) => {
  const project = releasedProject(t);
  assert.equal((await project.run(['accept'])).stdout, `Accepted ${PRICE}\n1 log accepted\n`);
  assert.equal(project.git('status', '--short'), `M  ${PRICE}\n`);
  const failed = await project.report(['src/price.ts']);
  assert.match(failed.byName.price.diff ?? '', /- "price 2"\n\+ "price 1"/);
  assert.equal(project.read(`${PRICE}.new`), project.git('show', `HEAD:${PRICE}`));
  assert.equal(failed.environment.recorded, true);
  project.git('reset', '-q', '--hard');

  const report = await project.report(['--ci']);
  assert.deepEqual(withoutTimes(report), withoutTimes(JSON.parse(project.read('report.json')) as Report));
  assert.equal((await project.run(['--shard', '1/2', '--timings', 'report.json'])).exitCode, 0);
  assert.equal(node(project, HOST, { CI: '1' }).status, 0);
  assert.match(node(project, ['record.js'], { FACTOR: '3' }).stderr, /expected 42, got 63/);
  assert.equal(project.git('status', '--short'), '');
});

test('what the first release stored can be upgraded, and then passes', async (t) => {
  const project = releasedProject(t);
  const { exitCode, output } = await project.run(['upgrade', '--', process.execPath, ...HOST]);
  assert.equal(exitCode, 0, output);
  assert.match(output, /^14 baselines upgraded/m);
  assert.deepEqual(JSON.parse(project.git('show', ':unittest_logs/format.json')), { version: 2 });
  assert.equal(project.git('diff'), '');
  assert.match((await project.run(['accept'])).stdout, /Nothing to accept/);

  const after = await project.report(['--ci']);
  assert.deepEqual([after.exitCode, after.summary.passed], [0, 15]);
  assert.equal(node(project, HOST, { CI: '1' }).status, 0);
  assert.equal(project.git('diff'), '');
});
