import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';
import { startServer } from './served.js';

const source = (name: string, value: number) =>
  `import { registerUnittest } from 'difflogtest';\nexport const ${name} = registerUnittest()(() => ${value});\n`;

test("the page shows a renamed test's diff, and refuses logs that are out of date or have no test", async (t) => {
  const project = createProject(t, { 'moved.ts': source('before', 1), 'undone.ts': source('undone', 10) });
  await project.run(['-u']);
  project.write({ 'moved.ts': source('after', 2), 'undone.ts': source('undone', 20), 'gone.ts': source('gone', 30) });
  await project.run(['--ci']);
  project.write({ 'undone.ts': source('undone', 10) });
  project.remove('gone.ts');
  project.env.npm_config_user_agent = 'pnpm/9.1.0';
  const server = await startServer(project);
  assert.match((await server.send('/', {})).body, /<meta name="command" content="pnpm exec difflogtest">/);

  const { item, hunks = [] } = await server.detail('moved.ts:after');
  const changes = hunks.flatMap(({ lines }) => lines.map(({ kind, text }) => `${kind} ${text}`));
  assert.equal(item.status, 'changed');
  assert.deepEqual(changes.slice(-2), ['removed 1', 'added 2']);

  const { done, refused } = await server.act('accept', (await server.overview()).items);
  assert.deepEqual(done, ['moved.ts:after']);
  const why = new Map(refused.map(({ id, why }) => [id, why]));
  assert.match(why.get('undone.ts:undone') ?? '', /out of date/);
  assert.ok(why.has('unittest_logs/gone/gone.txt'));
  assert.match(project.git('show', ':unittest_logs/undone/undone.txt'), /\n10\n$/);
  assert.doesNotMatch(project.git('ls-files'), /gone/);
});
