import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NODES } from '../../scripts/nodes.js';
import { createProject } from '../project.js';

test('doctor --node blames the logs that differ on the other Node, in a thread or a process, and no others', async (t) => {
  const project = createProject(t, {
    'a.ts': `import { registerUnittest } from 'difflogtest';
      export const inThread = registerUnittest({})(() => 'groupBy' in Object);
      export const inProcess = registerUnittest({}, { isolation: 'process' })(() => 'groupBy' in Object);
      export const same = registerUnittest({})(() => new Map([[Math.random(), new URL('https://example.com')]]));`,
  });
  const [oldest, newest] = [NODES[0]?.execPath, NODES.at(-1)?.execPath];
  const { stdout, exitCode } = await project.run(['doctor', '--node', oldest ?? ''], { execPath: newest });
  assert.deepEqual(stdout.match(/^\S.*|[-+] \w+$/gm), [
    ...['a.ts:inThread (node)', '- true', '+ false', 'a.ts:inProcess (node)', '- true', '+ false'],
    '2 findings in 3 tests',
  ]);
  assert.equal(exitCode, 1);
});
