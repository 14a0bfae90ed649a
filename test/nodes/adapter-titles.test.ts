import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { nodeTest, runHost } from '../adapters/hosts.js';
import { createProject } from '../project.js';

test('node:test gives a log the same path and text on every Node', (t) => {
  const project = createProject(t, {
    'a.test.mjs': `${nodeTest.header}
      describe('a', () => describe('b', () => { check('c', (out) => out.capture(() => console.log([Math.random()]))); }));
      test('parent', (t) => t.test('child', (t) => call(t, () => 1)));`,
  });
  for (const major of [20, 22, 24, 26]) {
    const node = path.join(
      import.meta.dirname,
      'node_modules',
      `node-${major}`,
      'bin',
      path.basename(process.execPath),
    );
    const { exitCode, output } = runHost(project, nodeTest, { CI: major === 20 ? '0' : '1' }, node);
    assert.equal(exitCode, 0, output);
  }
  for (const title of ['a %3E b %3E c', 'parent %3E child']) {
    assert.ok(project.exists(`unittest_logs/@adapters/a.test.mjs/${title}.txt`));
  }
});
