import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, type Project, type Report } from '../project.js';

type ShardReport = Report & {
  shard: { digests: Record<string, string>; outcomes: { id: string; log?: string; baseline?: string }[] };
};

const IMPORT = "import { note, registerUnittest } from 'difflogtest';\n";
const STEADY = `${IMPORT}
export const same = registerUnittest({})(() => (note('a note'), 'é'));
export const skipped = registerUnittest({}, { skip: 'later' })(() => 1);
`;
const BEFORE = `${STEADY}
export const close = registerUnittest({}, { tolerance: 0.1 })(() => 1.51);
export const differs = registerUnittest({})(() => 'old');
export const throws = registerUnittest({})(() => 1);
`;
const AFTER = `${STEADY}
export const close = registerUnittest({}, { tolerance: 0.1 })(() => 1.52);
export const differs = registerUnittest({})(() => (console.log('printed'), 'changed'));
export const throws = registerUnittest({})(() => { throw new Error('no'); });
export const fresh = registerUnittest({})(() => 'fresh');
`;

function fact(digit: string, result: number): string {
  const uuid = `${digit.repeat(8)}-0000-4000-8000-000000000000`;
  const call = { class: 'Calc', method: 'add', args: [1, 2], state: { $class: 'Calc' }, result };
  return `${JSON.stringify({ version: 1, uuid, name: `add-${digit}`, ...call, signature: '0add00' })}\n`;
}

const comparable = ({ tests, ...rest }: Report) => ({
  ...rest,
  tests: tests.map((each) => ({ ...each, durationMs: 0 })),
});

test('shards in separate clones merge into what a local run gives', async (t) => {
  const origin = createProject(t, {
    'a.ts': BEFORE,
    'gone.ts': `${IMPORT}export const gone = registerUnittest({})(() => 'gone');`,
    'setup.ts': 'export {};\n',
    'calc.ts': 'export class Calc { add(a: number, b: number) { return a + b; } }\n',
  });
  await origin.run();
  origin.remove('gone.ts');
  origin.write({
    'a.ts': AFTER,
    'broken.ts': `${IMPORT}registerUnittest({})(() => {\n`,
    'facts/Calc.fact': `${fact('1', 3)}${fact('2', 4)}{"cut\n`,
  });
  origin.git('add', '-A');
  origin.git('commit', '-qm', 'Change the tests');
  function clone(): Project {
    const project = createProject(t, {});
    project.git('fetch', '-q', origin.root, 'main');
    project.git('reset', '-q', '--hard', 'FETCH_HEAD');
    return project;
  }

  const [local, merged] = [clone(), clone()];
  const expected = await local.run(['--reporter', 'json']);
  const texts = await Promise.all(
    [1, 2, 3].map(async (index) => {
      const machine = clone();
      if (index === 2) machine.write({ 'calc.ts': `\ufeff${machine.read('calc.ts').replaceAll('\n', '\r\n')}` });
      const flags = ['--setup-files', `${machine.root}/setup.ts`, '--workers', String(index)];
      return (await machine.run(['--shard', `${index}/3`, ...flags, '--reporter', 'json'])).stdout;
    }),
  );
  const parse = (text = '') => JSON.parse(text) as ShardReport;
  const files = ['../1.json', '../2.json', '../3.json'];
  merged.write(Object.fromEntries(files.map((file, at) => [file, texts[at] ?? ''])));

  async function refusal(args: string[]): Promise<string> {
    const { exitCode, stderr, changed } = await merged.run(['merge', ...args]);
    assert.deepEqual({ exitCode, changed }, { exitCode: 2, changed: [] });
    return stderr;
  }

  /** Merges with a change to the report that has this test. */
  function refusalOf(name: string, edit: (report: ShardReport, outcome: object) => unknown): Promise<string> {
    const id = `a.ts:${name}`;
    const at = texts.findIndex((text) => parse(text).tests.some((each) => each.id === id));
    const report = parse(texts[at]);
    edit(report, report.shard.outcomes.find((each) => each.id === id) ?? {});
    merged.write({ '../edited.json': JSON.stringify(report) });
    return refusal(files.with(at, '../edited.json'));
  }

  await t.test('a shard judges no obsolete log, and a fact file stays whole', () => {
    const reports = texts.map(parse);
    assert.deepEqual(
      reports.flatMap(({ obsolete }) => obsolete),
      [],
    );
    assert.equal(reports.filter(({ tests }) => tests.some(({ file }) => file === 'facts/Calc.fact')).length, 1);
  });

  await t.test('a shard that is missing, repeated or from other sources is refused by name', async () => {
    const said = await refusal(['../1.json', '../3.json', '../3.json']);
    assert.match(said, /Shard 2\/3 is missing.*\nShard 3\/3 \(\.\.\/3\.json\) is repeated/);
    const calc = merged.read('calc.ts');
    merged.write({ 'calc.ts': calc.replace('+', '-') });
    assert.match(await refusal(files), /Shard 1\/3 \(\.\.\/1\.json\) ran on other sources/);
    merged.write({ 'calc.ts': calc });
    assert.match(await refusalOf('same', ({ shard }) => (shard.digests.options = 'x')), /with other options/);
  });

  await t.test('a damaged report is refused before anything is written', async () => {
    assert.match(await refusalOf('differs', ({ tests }) => tests.pop()), /edited\.json.*one verdict for each/);
    assert.match(
      await refusalOf('fresh', (_, outcome) => Object.assign(outcome, { log: 5 })),
      /\.log is missing or not valid/,
    );
    assert.match(
      await refusalOf('close', (_, outcome) => Object.assign(outcome, { baseline: 'x' })),
      /another baseline for a\.ts:close/,
    );
  });

  await t.test('the verdicts, files and exit code are the same, whatever paths a report names', async () => {
    merged.write({ '../1.json': texts[0]?.replaceAll('"logFile": "', '"logFile": "../') ?? '' });
    const reporters = ['--reporter', 'json', '--reporter', 'default=../screen.out'];
    const result = await merged.run(['merge', ...files.toReversed(), ...reporters]);
    assert.deepEqual(parse(result.stdout).summary, { passed: 3, new: 1, failed: 5, skipped: 1 });
    assert.deepEqual(comparable(parse(result.stdout)), comparable(parse(expected.stdout)));
    assert.deepEqual([result.exitCode, result.changed], [expected.exitCode, expected.changed]);
    assert.deepEqual(result.changed.map(merged.read), expected.changed.map(local.read));
    assert.match(merged.read('../screen.out'), /\+ "changed"\n.*Console output:\n.*printed/);
    await merged.run(['accept']);
    assert.match(merged.git('show', ':unittest_logs/a/differs.txt'), /changed/);
  });

  await t.test("a failed fact says how its shard's machine differs", async () => {
    const environment = { recorded: true, differences: ['Node 1.2.3 → 4.5.6'], lockfile: [] };
    files.forEach((file, at) => merged.write({ [file]: JSON.stringify({ ...parse(texts[at]), environment }) }));
    const { byName } = await merged.report(['merge', ...files]);
    assert.deepEqual(byName['add-2'], { ...byName['add-2'], status: 'failed', environment: environment.differences });
    assert.ok(byName['add-1'] && !('environment' in byName['add-1']));
  });
});

test('timings balance the shards and set the starting order, and an empty shard succeeds', async (t) => {
  const names = ['a', 'b', 'c', 'd'];
  const timed = Object.entries({ a: 1, b: 900, c: 2, d: 3 }).map(([name, durationMs]) => ({
    id: `t.ts:${name}`,
    durationMs,
  }));
  const project = createProject(t, {
    't.ts': IMPORT + names.map((name) => `export const ${name} = registerUnittest({})(() => 1);\n`).join(''),
    'times.json': JSON.stringify({ version: 1, tests: timed }),
  });
  const flags = ['--timings', 'times.json', '--workers', '1', '--reporter', 'json=out.json'];
  const { stdout } = await project.run(['--shard', '2/2', ...flags]);
  assert.deepEqual(stdout.match(/(?<=^NEW +t\.ts:)\w/gm), ['d', 'c', 'a']);
  assert.deepEqual(
    (JSON.parse(project.read('out.json')) as Report).tests.map(({ name }) => name),
    ['a', 'c', 'd'],
  );
  assert.equal(project.exists('unittest_logs/environment.json'), false);

  const empty = await project.run(['t.ts:b', '--ci', '--shard', '2/2', '--reporter', 'json=2.json']);
  assert.equal(empty.exitCode, 0);
  await project.run(['t.ts:b', '--ci', '--shard', '1/2', '--reporter', 'json=1.json']);
  const { tests } = await project.report(['merge', '1.json', '2.json']);
  assert.deepEqual(
    tests.map(({ name, reason }) => [name, reason]),
    [['b', 'missing']],
  );
});

test('options that cannot work are refused, and no password is shown', async (t) => {
  const project = createProject(t, { 'a.ts': STEADY });
  const cases: [string[], RegExp][] = [
    [['--shard', '3/2'], /--shard must be i\/n/],
    [['--shard', '1/2', '--watch'], /--watch works on one machine/],
    [['--queue', 'redis://user:12/hunter2@127.0.0.1'], /--queue must be a URL/],
    [['--queue', 'redis://:hunter2@127.0.0.1:1'], /--queue needs --run-id/],
  ];
  for (const [args, message] of cases) {
    const { exitCode, output } = await project.run(args);
    assert.equal(exitCode, 2);
    assert.match(output, message);
    assert.doesNotMatch(output, /hunter2/);
  }
});
