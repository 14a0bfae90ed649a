import assert from 'node:assert/strict';
import { appendFileSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { createProject } from '../project.js';

test("the runner's bytecode is kept by a second run, used by a third, and made again if damaged", async (t) => {
  const project = createProject(t, {
    'a.js': `import { registerUnittest } from 'difflogtest';
      export const trace = registerUnittest()(() => new Error('here').stack);`,
    // Node itself loads this one.
    'difflogtest.config.mjs': `export default (await import('data:text/javascript,export default {}')).default;`,
  });
  const folder = path.join(project.root, 'node_modules/.cache/difflogtest');
  const bytecode = () =>
    readdirSync(folder)
      .map((name) => path.join(folder, name))
      .filter((file) => statSync(file).size > 200_000);
  const versions = () => bytecode().map((file) => statSync(file).mtimeMs);
  const passes = async () => assert.equal((await project.report()).byName.trace?.status, 'passed');

  await project.run(['--update']);
  assert.deepEqual(bytecode(), []);
  // Parsing changes V8's flags for a while, and bytecode is only kept under those that a run starts with.
  appendFileSync(path.join(project.root, 'a.js'), '\n// Edited.');
  await passes();
  const kept = versions();
  assert.equal(kept.length, 2, "the command's and a thread's");
  await passes();
  assert.deepEqual(
    versions().filter((time) => kept.includes(time)),
    kept,
  );

  for (const file of bytecode()) writeFileSync(file, readFileSync(file).fill(7, 100_000, 150_000));
  const damaged = versions();
  await passes();
  assert.notDeepEqual(versions(), damaged);
});
