import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { readLog } from '../log-sections.js';
import { createProject } from '../project.js';
import { LEAK_FILES, leakingSuite, LEAKS } from './leaks-cases.js';

const NAMES = [...Object.keys(LEAKS), 'bystander'];
const shuffled = (seed: number) =>
  fc.sample(fc.shuffledSubarray(NAMES, { minLength: NAMES.length }), { seed, numRuns: 1 })[0];

test('a suite with every kind of leak gives the same logs however it is run', async (t) => {
  const project = createProject(t, { ...LEAK_FILES, 'a.js': leakingSuite(NAMES) });
  const reference = await project.report(['--isolation', 'process']);
  assert.deepEqual(
    reference.tests.map(({ name, status, error }) => [name, error ?? status]),
    NAMES.map((name) => [name, 'new']),
  );

  async function assertSameLogs(args: string[], count = NAMES.length) {
    const { tests, summary } = await project.report(args);
    const failures = tests
      .filter(({ status }) => status !== 'passed')
      .map(({ name, diff, error }) => `${name}: ${error ?? diff?.match(/^[+-] .*/gm)?.join(' ')}`);
    assert.deepEqual(failures, []);
    assert.equal(summary.passed, count);
    return tests;
  }

  await t.test('each change shows in its own probe', () => {
    const { lines } = readLog(project, 'a/bystander');
    const unseen = Object.keys(LEAKS).filter((name) => {
      const before = new RegExp(`^ +${name}: (.*),$`, 'm').exec(lines)?.[1];
      return before === undefined || before === readLog(project, `a/${name}`).output;
    });
    assert.deepEqual(unseen, []);
  });

  await t.test('on one thread, which only a change of folder or time zone leaves', async () => {
    const tests = await assertSameLogs(['--workers', '1']);
    const moved = tests.filter(({ isolation }) => isolation === 'process').map(({ name }) => name);
    assert.deepEqual(moved, ['timeZone', 'folder']);
  });

  for (const [seed, workers] of [
    [1, '1'],
    [2, '3'],
  ] as const) {
    await t.test(`shuffled by seed ${seed}, with --workers ${workers}`, async () => {
      project.write({ 'a.js': leakingSuite(shuffled(seed)) });
      await assertSameLogs(['--workers', workers]);
    });
  }

  await t.test('one test at a time', async () => {
    // Every test logs the same probes, so the bystander alone stands for the start of each.
    const { lines } = readLog(project, 'a/bystander');
    for (const name of NAMES) {
      assert.equal(readLog(project, `a/${name}`).lines, name === 'exitCode' ? `${lines}\n[EXIT CODE] 3` : lines);
    }
    for (const name of ['bystander', shuffled(3)[0]]) await assertSameLogs([`a.js:${name}`], 1);
  });
});

test("a test that relied on its neighbour's setting of a package fails once its own line is gone", async (t) => {
  const source = (second: string) => `import { registerUnittest } from 'difflogtest';
import options from 'options';
const first = registerUnittest()(() => { options.digits = 2; return options.digits; });
const second = registerUnittest()(() => { ${second} return options.digits; });
`;
  const project = createProject(t, {
    'node_modules/options/index.js': 'exports.digits = 0;',
    'a.js': source('options.digits = 2;'),
  });
  await project.run(['--workers', '1']);
  project.write({ 'a.js': source('') });
  const { byName } = await project.report(['--workers', '1']);
  assert.deepEqual([byName.first.status, byName.second.reason], ['passed', 'differs']);
});
