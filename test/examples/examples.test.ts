import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { FOR_COMPONENT } from '../dom/projects.js';
import { checkout, createProject } from '../project.js';

function copyOfExamples(t, git) {
  const project = createProject(t, {}, { git, packages: ['marked', 'commonmark-spec', 'pngjs', ...FOR_COMPONENT] });
  for (const entry of ['examples', 'unittest_logs', 'difflogtest.config.ts', 'tsconfig.json']) {
    cpSync(path.join(checkout, entry), path.join(project.root, entry), { recursive: true });
  }
  return project;
}

test('the examples match their baselines in CI, and no file changes', async (t) => {
  const project = copyOfExamples(t, true);
  project.git('add', '.');
  const { exitCode, changed, output } = await project.run([], { env: { CI: 'true' } });
  assert.deepEqual({ exitCode, changed }, { exitCode: 0, changed: [] }, output);
});

test('the examples pass in a copy without a repository', async (t) => {
  const { tests, obsolete } = await copyOfExamples(t, false).report(['--ci']);
  assert.ok(tests.length > 0);
  assert.deepEqual(
    tests.filter(({ status }) => status !== 'passed'),
    [],
  );
  assert.deepEqual(obsolete, []);
});

test('in the checkout, the examples are the only tests', async (t) => {
  const { tests } = await createProject(t, {}).report(['--dry-run'], { cwd: checkout });
  assert.deepEqual([...new Set(tests.map(({ file }) => file.split('/')[0]))], ['examples']);
});

test('the quick start runs as a program, without its kwargs', (t) => {
  const output = execFileSync(process.execPath, ['--import', 'tsx', 'examples/cli/test_example.ts'], {
    cwd: checkout,
    env: createProject(t, {}, { git: false }).env,
    encoding: 'utf8',
  });
  assert.deepEqual(output.trimEnd().split('\n'), [
    '[INFO] Running test...',
    '[INFO] Adding 4 numbers',
    '[SUCCESS] Final result: 10',
    '[INFO] 2 of 4 scores reach 0.5',
  ]);
});

test('the examples type-check against the built package', () => {
  const tsc = path.join(checkout, 'node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', 'examples'], { cwd: checkout, encoding: 'utf8' });
  assert.equal(status, 0, stdout);
});
