import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';

const source = (bodies: Record<string, string>) =>
  `import { registerUnittest } from 'difflogtest';\n` +
  Object.entries(bodies)
    .map(([name, body]) => `export const ${name} = registerUnittest({})(() => ${body});\n`)
    .join('');
const THROWS = `{ throw new Error('no'); }`;
const log = (name: string) => `unittest_logs/a/${name}.txt`;

test('in a repository, --update, accept, reject and prune each touch only their own logs', async (t) => {
  const project = createProject(t, { 'a.ts': source({ one: '1', two: '2', edited: '3', broken: '4', gone: '5' }) });
  const staged = () => project.git('diff', '--cached', '--name-status', '--no-renames');
  assert.equal((await project.run(['-u'])).exitCode, 0);
  project.git('commit', '-m', 'Baselines');

  project.write({ 'a.ts': source({ one: '10', two: '20', edited: '30', broken: THROWS, fresh: '6' }) });
  await project.run();
  assert.equal((await project.run(['-u', 'a.ts:one', 'a.ts:broken'])).exitCode, 1);
  assert.equal(staged(), `M\t${log('one')}\n`);

  const adapter = 'unittest_logs/@adapters/x.test.ts/y.txt';
  project.write({
    'x.test.ts': '',
    [`${adapter}.new`]: project.read(`${log('two')}.new`),
    [log('edited')]: 'by hand\n',
  });
  const accepted = await project.run(['accept', 'unittest_logs/@adapters', 'a.ts:broken']);
  assert.equal(accepted.exitCode, 1);
  assert.match(accepted.stdout, /Not accepted a.ts:broken/);
  assert.deepEqual(accepted.changed, [adapter, `${adapter}.new`]);

  assert.deepEqual((await project.run(['--dry-run', 'reject'])).changed, []);
  assert.equal((await project.run(['reject'])).exitCode, 0);
  assert.equal(project.git('diff'), '');
  assert.equal(project.read(`${log('edited')}.orig`), 'by hand\n');
  for (const file of [log('fresh'), `${log('two')}.new`, `${log('broken')}.new`])
    assert.ok(!project.exists(file), file);

  const listed = await project.run(['prune', '--dry-run']);
  assert.equal(listed.stdout, `Would delete ${log('gone')}\n1 obsolete log found\n`);
  assert.deepEqual(listed.changed, []);
  assert.deepEqual((await project.run(['prune'])).changed, [log('gone')]);
  assert.equal(staged(), `A\t${adapter}\nD\t${log('gone')}\nM\t${log('one')}\n`);
});

test('outside a repository, --update replaces the selected baselines and reject keeps the others', async (t) => {
  const project = createProject(t, { 'a.ts': source({ one: '1', two: '2', broken: '3' }) }, { git: false });
  await project.run();
  project.write({ 'a.ts': source({ one: '10', two: '20', broken: THROWS }) });
  const updated = await project.run(['-u', 'a.ts:one', 'a.ts:broken']);
  assert.deepEqual(updated.changed, [`${log('broken')}.new`, log('one')]);
  assert.deepEqual((await project.run(['reject'])).changed, [`${log('broken')}.new`]);
});
