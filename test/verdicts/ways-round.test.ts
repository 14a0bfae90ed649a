import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseXml } from '../reporters/parsers.js';
import { createProject, type Project, type Report } from '../project.js';

const source = (tests: Record<string, string | number>) =>
  [
    "import { readFileSync } from 'node:fs'; import { registerUnittest } from 'difflogtest';",
    ...Object.entries(tests).map(([name, value]) => `export const ${name} = registerUnittest()(() => ${value});`),
  ].join('\n');

const verdicts = ({ tests }: Report) =>
  Object.fromEntries(tests.map(({ id, status, reason }) => [id, reason ?? status]));

const PACKAGE = '{ "type": "module" }';

function commit(project: Project): void {
  project.git('add', '-A');
  project.git('commit', '-qm', 'Work');
}

test('a baseline that no test used fails --ci, unless its test was left out on purpose', async (t) => {
  const project = createProject(t, {
    'src/a.ts': source({ stays: 1, goes: 2 }),
    'src/gone.ts': source({ gone: 3 }),
    'slow/s.ts': source({ slow: 4 }),
    'packages/a/a.ts': source({ nested: 5 }),
    'made/m.ts': source({ ignored: 6 }),
  });
  await project.run(['-u']);
  project.remove('src/gone.ts');
  project.write({
    'src/a.ts': source({ stays: 1 }),
    'slow/s.ts': source({}),
    'packages/a/difflogtest.config.json': '{}',
    '.gitignore': 'node_modules\nmade\n',
    'difflogtest.config.json': '{ "excludeFilePattern": "slow/" }',
  });
  const [goes, gone] = ['unittest_logs/src/a/goes.txt', 'unittest_logs/src/gone/gone.txt'];

  const plain = await project.report();
  assert.equal(plain.exitCode, 0);
  assert.match(plain.warnings.join('\n'), /made\/m\.ts .*git ignores.*\n.*packages\/a has a config file/);
  const all = await project.report(['--ci', '.', '--skip-dirs', 'made']);
  assert.deepEqual([all.exitCode, all.obsolete], [1, [goes, gone]]);
  assert.deepEqual(verdicts(all), { 'src/a.ts:stays': 'passed', 'packages/a/a.ts:1': 'load' });

  await project.run(['--ci', 'src/a.ts', '--shard', '1/1', '--reporter', 'json=../1.json']);
  const merged = await project.report(['merge', '../1.json']);
  assert.deepEqual([merged.exitCode, merged.obsolete, merged.summary.failed], [1, [goes], 0]);
});

test('a test gets no second baseline from another folder, and --recursive runs every project', async (t) => {
  const project = createProject(t, {
    'own/package.json': PACKAGE,
    'own/o.ts': source({ o: 1 }),
    'sub/package.json': PACKAGE,
    'sub/z.ts': source({ z: 1 }),
    'set/difflogtest.config.json': '{ "unittestLogsDir": "logs" }',
    'set/s.ts': source({ s: 1, old: 7 }),
  });
  await project.run(['-u'], { cwd: 'own' });
  await project.run(['--recursive', '-u']);
  const logs = ['own/unittest_logs/o/o.txt', 'set/logs/s/old.txt', 'set/logs/s/s.txt', 'unittest_logs/sub/z/z.txt'];
  assert.deepEqual(project.git('ls-files', '*.txt').trim().split('\n'), logs);
  project.write({ 'sub/z.ts': source({ z: 2 }), 'set/s.ts': source({ s: 2 }) });

  for (const [cwd, advice] of [
    ['sub', /z\.ts:z has its baseline in another[^]*--root \.\./],
    ['.', /own\/o\.ts:o has[^]*--recursive/],
  ] as const) {
    const { exitCode, changed, stderr } = await project.run([], { cwd });
    assert.deepEqual([exitCode, changed], [2, []]);
    assert.match(stderr, advice);
  }

  const flags = ['--recursive', '--ci', '--reporter', 'junit=../r.xml', '--reporter', 'default=../screen.out'];
  const failed = await project.report(flags);
  assert.deepEqual(verdicts(failed), { 'sub/z.ts:z': 'differs', 'own/o.ts:o': 'passed', 'set/s.ts:s': 'differs' });
  assert.deepEqual([failed.exitCode, failed.obsolete, failed.byName.s?.logFile], [1, [logs[1]], logs[2]]);
  assert.equal(parseXml(project.read('../r.xml'))[0]?.attributes.failures, '3');
  assert.match(project.read('../screen.out'), /1 passed, 2 failed[^]*accept --root set set\/s\.ts:s/);

  await project.run(['accept', '--recursive']);
  await project.run(['prune', '--recursive']);
  const some = await project.report(['--recursive', '--ci', 'set', 'sub/z.ts:z']);
  assert.deepEqual([some.exitCode, verdicts(some)], [0, { 'sub/z.ts:z': 'passed', 'set/s.ts:s': 'passed' }]);
});

test('a renamed or moved test whose log changed fails until it is accepted', async (t) => {
  const project = createProject(t, {
    'a.ts': source({ before: 1 }),
    'b.ts': source({ moved: 2, twin: 3 }),
    'c.ts': source({ first: 4 }),
  });
  await project.run(['-u']);
  project.remove('b.ts');
  project.write({
    'a.ts': source({ after: 10 }),
    'lib/b.ts': source({ moved: 3, twin: 3 }),
    'c.ts': source({ added: 50, second: 4 }),
  });
  const expected = (others: string) => ({
    ...{ 'a.ts:after': 'differs', 'lib/b.ts:moved': 'differs' },
    ...{ 'lib/b.ts:twin': others, 'c.ts:added': others, 'c.ts:second': others },
  });
  assert.deepEqual(verdicts(await project.report()), expected('new'));
  const again = await project.report(['--reporter', 'default=../screen.out']);
  assert.deepEqual([again.exitCode, verdicts(again)], [1, expected('passed')]);
  assert.match(again.byName.after?.diff ?? '', /^- 1\n\+ 10$/m);
  assert.match(
    project.read('../screen.out'),
    /c\/first\.txt renamed\. The two are equal[^]*3 logs that nobody has accepted/,
  );

  assert.match((await project.run(['review', 'a.ts'], { input: 'a\n' })).stdout, /- 1\n *\+ 10/);
  const updated = await project.report(['-u', '--bail', '--workers', '1']);
  assert.deepEqual(
    [updated.exitCode, updated.byName.after?.status, updated.byName.moved?.status],
    [0, 'passed', 'new'],
  );
  assert.match(project.git('show', ':unittest_logs/lib/b/moved.txt'), /^3$/m);
});

test('old reports give no green result', async (t) => {
  const project = createProject(t, {
    'a.ts': source({ rate: "readFileSync('rate.csv', 'utf8')" }),
    'rate.csv': '1',
    'for-a-child-process.csv': '1',
    'difflogtest.config.json': '{ "reporter": "junit=../junit.xml" }',
  });
  await project.run(['-u']);
  commit(project);
  await project.run(['--shard', '1/1', '--reporter', 'json=../1.json']);
  async function refusal(args: string[], report = '../junit.xml'): Promise<string> {
    project.write({ [report]: 'green' });
    const { exitCode, stderr } = await project.run(args);
    assert.deepEqual([exitCode, project.exists(report)], [2, false]);
    return stderr;
  }

  project.write({ 'rate.csv': '2' });
  assert.match(await refusal(['merge', '../1.json']), /read another rate\.csv/);
  project.write({ 'rate.csv': '1', 'for-a-child-process.csv': '2' });
  commit(project);
  assert.match(await refusal(['merge', '../1.json']), /a commit with other files/);
  assert.match(await refusal(['nowhere.ts']), /No test matches/);
  assert.match(await refusal(['--no-such-flag', '--reporter', 'tap=r.tap'], 'r.tap'), /unknown option/);
});
