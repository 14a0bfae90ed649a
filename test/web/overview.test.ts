import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { Context, Embedded, Overview } from '../../src/features/review-page/protocol.js';
import { createProject } from '../project.js';
import { startServer } from './served.js';

const MARKUP = '</script><!--<b>';
const source = (tests: Record<string, string>) =>
  `import { registerUnittest } from 'difflogtest';\n${Object.entries(tests)
    .map(([name, body]) => `export const ${name} = registerUnittest({})(() => ${body});\n`)
    .join('')}`;
const fact = (name: string, result: number) =>
  `${JSON.stringify({ version: 1, uuid: name, name, class: 'Sum', method: 'of', static: true, args: [1], state: {}, signature: name, result })}\n`;
const statuses = ({ items }: Overview) => Object.fromEntries(items.map(({ name, status }) => [name, status]));
const named = ({ items }: Overview, ...names: string[]) => items.filter(({ name }) => names.includes(name));
const dataOf = (html: string) => JSON.parse(/id="data">(.*?)<\/script>/s.exec(html)?.[1] ?? '') as Embedded;

test('A review through the server ends in the right index', { timeout: 170_000 }, async (t) => {
  const project = createProject(t, {
    'src/a.ts': source({ same: `'needle ${MARKUP}'`, one: '1', two: '1', other: '1', broken: '1', gone: '1' }),
    'sum.ts': 'export class Sum { static of(n: number) { return n + 1; } }',
    'difflogtest.config.json': '{ "factsDir": "facts" }',
  });
  await project.run(['-u']);
  const edited = { same: `'needle ${MARKUP}'`, one: '2', two: '2', other: '3', broken: "JSON.parse('')", fresh: '1' };
  const staged = (name: string) => project.git('show', `:unittest_logs/src/a/${name}.txt`);
  const server = await startServer(project);
  const expected = {
    ...{ same: 'unchanged', one: 'changed', two: 'changed', other: 'changed', broken: 'failed', fresh: 'new' },
    ...{ gone: 'obsolete', right: 'unchanged', wrong: 'failed', 'line 1': 'failed' },
  };
  let seen = await server.overview();

  await t.test('Edits in new folders, and a run in another terminal, are announced', async () => {
    seen = await server.afterEvent(() =>
      project.write({ 'lib/deep/bad.ts': `${source({}).trim()} registerUnittest(` }),
    );
    assert.equal(statuses(seen)['line 1'], 'failed');
    seen = await server.afterEvent(() => project.write({ 'facts/Sum.fact': fact('right', 2) + fact('wrong', 5) }));
    assert.equal(statuses(seen).wrong, 'unchanged');
    project.write({ 'src/a.ts': source(edited), '.difflogtest/records/Sum.fact': fact('kept', 2) });
    // A fact's verdict is in the cache, which no other build reads: dist/ must not be rebuilt while the server is up.
    seen = await server.afterEvent(() => project.report(['--reporter', 'html=out/report.html']));
    assert.deepEqual(statuses(seen), { ...expected, kept: 'unchanged' });
    assert.deepEqual(
      seen.groups.map(({ itemIds, removed, added }) => [itemIds, removed, added]),
      [[['src/a.ts:one', 'src/a.ts:two'], ['1'], ['2']]],
    );
    assert.deepEqual(await server.get('/api/search?text=NEEDLE'), ['src/a.ts:same']);
    assert.equal((await server.detail('src/a.ts:same')).text, staged('same'));
    assert.ok((await server.detail('facts/Sum.fact:wrong')).error);
  });

  await t.test('The HTML report shows the same, and log text stays text', async () => {
    const html = project.read('out/report.html');
    const { overview, details } = dataOf(html);
    assert.deepEqual(statuses(overview), expected);
    assert.deepEqual(overview.groups, seen.groups);
    assert.ok(overview.items.every(({ actions }) => actions.length === 0));
    assert.ok(details.some(({ text }) => text.includes(MARKUP)));
    assert.ok(!html.includes(MARKUP));
    assert.match(html, /script-src 'sha256-/);
    const { exitCode, stderr } = await project.run(['--reporter', 'html']);
    assert.equal(exitCode, 2);
    assert.match(stderr, /html=report\.html/);
  });

  await t.test('A log that has changed since it was shown is neither accepted nor rejected', async () => {
    const pending = 'unittest_logs/src/a/other.txt.new';
    project.write({ [pending]: project.read(pending).replace(/3(\n+)$/, '4$1') });
    for (const type of ['accept', 'reject'] as const) {
      assert.match((await server.act(type, named(seen, 'other'))).refused[0]?.why ?? '', /changed since/);
    }
    assert.match(staged('other'), /\n1\n$/);
    assert.deepEqual((await server.act('reject', named(await server.overview(), 'other'))).done, ['src/a.ts:other']);
    assert.ok(!project.exists(pending));
  });

  await t.test('An accept stages the text that was shown, and never an unfinished log', async () => {
    const { text } = await server.detail('src/a.ts:one');
    const { done, refused } = await server.act('accept', named(seen, 'one', 'fresh', 'broken'));
    assert.deepEqual([done, refused.map(({ id }) => id)], [['src/a.ts:one', 'src/a.ts:fresh'], ['src/a.ts:broken']]);
    assert.equal(staged('one'), text);
  });

  await t.test('Staging in another terminal is announced', async () => {
    const after = await server.afterEvent(() => project.git('add', 'unittest_logs/src/a/two.txt'));
    assert.equal(statuses(after).two, 'unchanged');
  });

  await t.test('Only obsolete logs, facts and records are deleted', async () => {
    const { done, refused } = await server.act('delete', named(seen, 'same', 'gone', 'right', 'kept'));
    assert.deepEqual([done.length, refused.map(({ id }) => id)], [3, ['src/a.ts:same']]);
    assert.doesNotMatch(project.git('ls-files'), /gone/);
    assert.equal(project.read('facts/Sum.fact'), fact('wrong', 5));
  });

  await t.test('A run takes the chosen tests and facts, with the config as it is by then', async () => {
    project.write({
      'src/a.ts': source({ ...edited, other: '1.5', broken: '1', one: '9' }),
      'sum.ts': 'export class Sum { static of(n: number) { return n + 4; } }',
      'difflogtest.config.json': '{ "factsDir": "facts", "tolerance": 0.9 }',
    });
    const after = await server.afterEvent(() => server.act('run', named(seen, 'other', 'broken', 'wrong')));
    assert.deepEqual(
      after.items.filter(({ status }) => status !== 'unchanged'),
      named(after, 'line 1'),
    );
    // This run left it out, and keeps what an earlier one noted.
    const { lastRun, source: own } = await server.get<Context>('/api/context?id=src/a.ts:one');
    assert.equal(typeof lastRun?.durationMs, 'number');
    assert.deepEqual(own, { line: 3, text: 'export const one = registerUnittest({})(() => 9);', linesLeftOut: 0 });
  });
});

test('The HTML report leaves out passed logs past 20 MB, and never a new one', async (t) => {
  const large = "'a line of some length\\n'.repeat(300_000)";
  const project = createProject(t, { 'a.ts': source({ first: large, second: large }) });
  await project.run();
  project.write({ 'b.ts': source({ fresh: large }) });
  await project.run(['--reporter', 'html=report.html']);
  const html = project.read('report.html');
  const { overview, details } = dataOf(html);
  assert.ok(html.length < 20_000_000);
  assert.deepEqual(
    details.filter(({ text }) => text.includes('left out')).map(({ item }) => item.name),
    ['second'],
  );
  assert.match(overview.notices.join(), /leaves out 1 /);
});

test('The HTML report of merged shards shows what that of one run shows', async (t) => {
  const project = createProject(t, { 'a.ts': source({ same: '1', other: '1', broken: '1' }) });
  await project.run(['-u']);
  project.write({ 'a.ts': source({ same: '1', other: '2', broken: "JSON.parse('')" }) });
  await project.run(['--reporter', 'html=out/run.html']);
  await project.run(['--shard', '1/1', '--reporter', 'json=out/shard.json']);
  await project.run(['merge', 'out/shard.json', '--reporter', 'html=out/merged.html']);
  const { details } = dataOf(project.read('out/merged.html'));
  assert.ok(details.some(({ text }) => text.endsWith('\n2\n')));
  assert.deepEqual(details, dataOf(project.read('out/run.html')).details);
});
