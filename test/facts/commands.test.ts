import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { createProject, type Files } from '../project.js';

const FILE = 'facts/Calc.fact';
const RECORDS = '.difflogtest/records/area.fact';
const DAMAGED = '{"version":1,"uuid":"cut sho';

function line(id: string, method: string, args: number[], rest: object): string {
  const uuid = `${id}-0000-4000-8000-000000000000`;
  const call = { class: 'Calc', method, args, state: { $class: 'Calc' } };
  return JSON.stringify({ version: 1, uuid, name: `${method}-0add00`, ...call, ...rest, signature: '0add00' });
}

const GOOD = line('11111111', 'add', [1, 2], { result: 3 });
const WRONG = line('22221111', 'add', [2, 2], { name: 'two and two', result: 5, mine: true });
const THREW = line('22222222', 'add', [3, 3], { error: { class: 'Error', message: 'no', backtrace: [] } });
const GONE = line('add33333', 'gone', [], { result: 1 });
const SKIPPED = line('44444444', 'half', [4], { result: 2, unreplayable: 'it lost a field' });
const RECORD = line('55555555', 'area', [7], { class: '', result: 49, time: '2025-01-15T14:30:22.000Z' });

function projectWith(t: TestContext, lines: string[], files: Files = {}) {
  return createProject(t, {
    'calc.ts': 'export class Calc { add(a: number, b: number) { return a + b; } half(n: number) { return n / 2; } }',
    [FILE]: `${lines.join('\n')}\n`,
    [RECORDS]: `${RECORD}\n`,
    ...files,
  });
}

test('every reporter names a fact by short id, name and call', async (t) => {
  const project = projectWith(t, [GOOD, WRONG, SKIPPED, DAMAGED]);
  const reporters = ['junit', 'tap', 'github'].flatMap((name) => ['--reporter', `${name}=${name}.out`]);
  const { exitCode, stdout } = await project.run(['facts', 'verify', ...reporters]);
  assert.equal(exitCode, 1);
  assert.match(stdout, /^PASS {2}11111111 {2}add-0add00 {2}Calc\.add\(1, 2\)$/m);
  assert.match(stdout, /^SKIP {2}44444444 .* \(it lost a field\)$/m);
  assert.match(stdout, /^FAIL {2}facts\/Calc\.fact:2 22221111 two and two .*\n.*expected 5, got 4/m);
  assert.match(stdout, /facts\/Calc\.fact:4 .*\n.*damaged/);
  assert.match(stdout, /1 passed, 2 failed, 1 skipped/);
  assert.match(project.read('junit.out'), /name="22221111 two and two Calc\.add\(2, 2\)"[^]*message="it lost a field"/);
  assert.match(project.read('tap.out'), /44444444 half-0add00 Calc\.half\(4\) # SKIP it lost a field/);
  assert.match(project.read('github.out'), /file=facts\/Calc\.fact,line=2,title=.*two and two/);
});

test('verify minds neither tests nor their logs, and refuses a selection of nothing', async (t) => {
  const project = projectWith(t, [GOOD, GONE], {
    'broken.ts': "import { registerUnittest } from 'difflogtest'; registerUnittest({)(",
    'unittest_logs/old/gone.txt': 'old\n',
    'difflogtest.config.json': '{ "includeFunctionPattern": "noSuchTest" }',
  });
  const report = await project.report(['facts', 'verify', 'add'], { env: { CI: 'true' } });
  assert.deepEqual([report.exitCode, report.tests.map(({ name }) => name)], [0, ['add-0add00']]);
  const unmatched = await project.run(['facts', 'verify', 'area']);
  assert.deepEqual([unmatched.exitCode, /No fact matches "area"/.test(unmatched.stderr)], [2, true]);
  project.remove('facts');
  const empty = await project.run(['facts', 'verify']);
  assert.deepEqual([empty.exitCode, /no facts in facts/.test(empty.stderr)], [2, true]);
});

test('update replaces only the endings that were agreed to, and names what it cannot update', async (t) => {
  const project = projectWith(t, [GOOD, WRONG, DAMAGED, THREW, GONE]);
  const asked = await project.run(['facts', 'update'], { input: 'what\ny\n' });
  const mended = WRONG.replace('"result":5', '"result":4');
  assert.equal(project.read(FILE), `${[GOOD, mended, DAMAGED, THREW, GONE].join('\n')}\n`);
  assert.match(asked.stdout, /Calc\.fact:3 .*damaged[^]*Cannot update .*add33333[^]*expected 5, got 4/);
  assert.equal(asked.exitCode, 1);
  assert.equal(project.read(`${FILE}.orig`), `${[GOOD, WRONG, DAMAGED, THREW, GONE].join('\n')}\n`);

  project.write({ [FILE]: `${THREW}\n${GONE}\n` });
  project.git('add', FILE);
  const { exitCode, changed } = await project.run(['facts', 'update', 'add', '--yes']);
  assert.deepEqual([exitCode, changed], [0, [FILE]]);
  assert.equal(project.read(FILE), `${line('22222222', 'add', [3, 3], { result: 6 })}\n${GONE}\n`);
});

test('list and delete cover facts and records, and keep the lines that they cannot read', async (t) => {
  const newer = GOOD.replace('"version":1', '"version":3');
  const project = projectWith(t, [GOOD, WRONG, THREW, DAMAGED, newer, GONE, SKIPPED]);
  const remove = (args: string[], input?: string) => project.run(['facts', 'delete', ...args], { input });
  const { stdout } = await project.run(['facts', 'list']);
  assert.match(stdout, /Calc\.fact:4 .*damaged.*\n.*Calc\.fact:5 .*version 3/);
  assert.match(stdout, /55555555 {2}area-0add00 {2}area\(7\) {2}2025-01-15.*\n5 facts and 1 record\n/);
  assert.match((await project.run(['facts', 'list', '-k', 'TWO'])).stdout, /two and two.*\n1 fact\n/);

  for (const refused of [await remove(['2222']), await remove(['--pattern', '', '--yes'])])
    assert.deepEqual([refused.exitCode, refused.changed], [2, []]);
  assert.deepEqual((await project.run(['--dry-run', 'facts', 'delete', '1111'])).changed, []);
  assert.deepEqual((await remove(['--all'])).changed, []);
  await remove([`${FILE}:44444444-0000-4000-8000-000000000000`]);
  await remove(['--pattern', 'add'], 'y\n');
  assert.equal(project.read(FILE), `${[DAMAGED, newer, GONE].join('\n')}\n`);
  assert.deepEqual((await remove(['555'])).changed, [
    RECORDS.replace(/[^/]+$/, '.gitignore'),
    RECORDS,
    `${RECORDS}.orig`,
  ]);
  await remove(['--all', '--yes']);
  assert.equal(project.read(FILE), `${DAMAGED}\n${newer}\n`);
});

test('a replay is seeded and pinned for each call, and the suggested update repeats what pinned it', async (t) => {
  const draws = ['66666666', '77777777'].map((id) => line(id, 'draw', [], { result: null }));
  const project = projectWith(t, [], {
    'calc.ts': `export class Calc {
      draw() { return [Math.random(), crypto.randomUUID(), Date.now(), new Date().getHours()]; }
    }`,
    'calls/Calc.fact': `${draws.join('\n')}\n`,
  });
  const pins = ['--now', '2025-01-15', '--seed-crypto', '--timezone', 'Asia/Tokyo'];
  const flags = [...pins, '--facts-dir', 'calls', '--unittest-logs-dir', 'logs'];
  const { stdout } = await project.run([...flags, '--sort-keys']);
  const suggested = /^Update the facts: npx difflogtest (.*)$/m.exec(stdout)?.[1]?.split(' ') ?? [];
  assert.deepEqual((await project.run([...suggested, '--yes'])).changed, [
    'calls/.gitignore',
    'calls/Calc.fact',
    'calls/Calc.fact.orig',
  ]);
  assert.equal(
    project.git('ls-files', '--others', '--exclude-standard', 'calls'),
    'calls/.gitignore\ncalls/Calc.fact\n',
  );

  const stored = project.read('calls/Calc.fact').trim().split('\n');
  const [first, second] = stored.map((text) => (JSON.parse(text) as { result: unknown[] }).result);
  assert.deepEqual(first, second);
  assert.deepEqual(first?.slice(2), [Date.UTC(2025, 0, 15), 9]);
  assert.equal((await project.report(['facts', 'verify', ...flags, '--isolation', 'process'])).summary.passed, 2);
});
