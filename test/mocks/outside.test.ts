import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { build } from 'esbuild';
import { mockModule, onTestEnd, spy } from '../../src/runtime/mocks.js';
import { createProject } from '../project.js';

test('outside a test run nothing is replaced or run, and a free spy calls its fake', () => {
  const add = (a: number, b: number) => a + b;
  const object = { add };
  spy(object, 'add', (a, b) => a * b);
  mockModule('./nowhere.js', () => assert.fail('The factory ran.'));
  onTestEnd(() => assert.fail('It ran.'));
  // @ts-expect-error A fake has the type of the original.
  spy(object, 'add', () => 'text');
  // @ts-expect-error So has a mock's export.
  mockModule<typeof object>('./nowhere.js', () => ({ add: 1 }));
  // The type check fails if these parameters have no type.
  mockModule<typeof object>('./nowhere.js', () => ({ add: (a, b) => a * b }));
  void mockModule<typeof object>('./nowhere.js', () => Promise.resolve({ add: (a, b) => a * b }));

  assert.equal(object.add, add);
  assert.equal(spy('add', add)(2, 3), 5);
  assert.ok(new (spy('Map', Map))() instanceof Map);
});

test('a bundle that keeps its in-source test gets only stubs of the three', async (t) => {
  const { root } = createProject(t, {
    'app.js': `import { mockModule, onTestEnd, spy } from 'difflogtest'; console.log(mockModule, onTestEnd, spy);`,
  });
  for (const platform of ['browser', 'node'] as const) {
    const options = { absWorkingDir: root, entryPoints: ['app.js'], bundle: true, minify: true, platform };
    const { outputFiles } = await build({ ...options, format: 'esm', write: false });
    assert.ok(Number(outputFiles[0]?.contents.length) < 700, outputFiles[0]?.text);
  }
});

test('in regtest a free spy logs, even one made on import, and the others refuse', async (t) => {
  const project = createProject(t, {
    'a.test.js': `import assert from 'node:assert';
      import { mockModule, onTestEnd, spy } from 'difflogtest';
      import { regtest } from 'difflogtest/node-test';
      import { test } from 'node:test';
      const early = spy('early', (n) => n + 1);
      test('spies', (t) => regtest(t, () => {
        for (const use of [() => spy(Date, 'now'), () => mockModule('os', () => ({})), () => onTestEnd(() => 1)])
          assert.throws(use, /does not work in regtest/);
        return spy('late', early)(1);
      }));`,
  });
  execFileSync(process.execPath, ['a.test.js'], { cwd: project.root, env: project.env });
  const log = project.git('ls-files', '--others', 'unittest_logs/*spies*').trim();
  assert.match(project.read(log), /^\[CALL\] late\(1\) → 2\n\[CALL\] early\(1\) → 2$/m);
});

test('--changed runs a test again when the real module behind its mock has changed', async (t) => {
  const project = createProject(t, {
    'rate.js': `export const rate = () => 1; export const fee = () => 1;`,
    'fake.js': `export const rate = () => 2;`,
    'a.js': `import { mockModule, registerUnittest, spy } from 'difflogtest';
      import * as fake from './fake.js';
      export const total = registerUnittest()(async () => {
        mockModule('./rate.js', (original) => ({ ...original(), rate: spy('rate', fake.rate) }));
        const { rate, fee } = await import('./rate.js');
        return rate() + fee();
      });`,
  });
  const status = async () => (await project.report(['--changed'])).byName.total?.status;
  await status();
  project.git('add', '-A');
  await status();
  assert.equal(await status(), 'skipped');
  project.write({ 'rate.js': `export const rate = () => 1; export const fee = () => 5;` });
  assert.equal(await status(), 'failed');
});
