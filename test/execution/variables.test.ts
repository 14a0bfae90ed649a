import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ignoringCase } from '../../src/execution/worker/watched-variables.js';
import { createProject } from '../project.js';

test("a thread's variables can ignore case, and keep their first spelling, as on Windows", () => {
  const variables = ignoringCase({ Path: 'a', TEMP: 'b' });
  assert.deepEqual([variables.PATH, 'path' in variables, Object.hasOwn(variables, 'PATH')], ['a', true, true]);
  variables.PATH = 'c';
  variables.shop = 'd';
  delete variables.temp;
  assert.deepEqual({ ...variables }, { Path: 'c', shop: 'd' });
  assert.deepEqual([variables.SHOP, variables.TEMP], ['d', undefined]);
});

test('doctor finds tests that name a file by process.pid, and leaves other names alone', async (t) => {
  const names = { one: 'process.pid', two: 'process.pid', three: '3', four: '3', own: 'process.hrtime.bigint()' };
  const tests = Object.entries(names).map(
    ([name, part]) => `export const ${name} = registerUnittest()(() => fs.writeFileSync('out-' + ${part}, ''));`,
  );
  const project = createProject(t, {
    'a.js': `import fs from 'node:fs';\nimport { registerUnittest } from 'difflogtest';\n${tests.join('\n')}`,
  });
  const { stdout } = await project.run(['doctor', '--reporter', 'json']);
  const { findings } = JSON.parse(stdout) as { findings: { id: string; cause: string; detail: string }[] };
  assert.deepEqual(
    findings.map(({ id, cause }) => `${id} ${cause}`),
    ['a.js:one pid', 'a.js:two pid'],
  );
  assert.match(findings[0]?.detail ?? '', /out-\d+.*process\.pid[^]*a\.js:two[^]*mkdtemp/);
});
