import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';

test("the printer reaches its own depth limit before a thread's stack ends", async (t) => {
  const kinds = ['{ v }', '[v]', 'new Map([[1, v]])', 'new Error("", { cause: v })', 'new (class { v = v })()'];
  const tests = kinds.flatMap((kind, i) =>
    [990, 1100].map(
      (depth) => `export const t${i}_${depth} = registerUnittest()(() => nest(${depth}, (v) => (${kind})));`,
    ),
  );
  const project = createProject(t, {
    'a.js': `import { registerUnittest } from 'difflogtest';
      const nest = (depth, around) => Array.from({ length: depth }).reduce((inner) => around(inner), 0);
      ${tests.join('\n')}`,
  });
  const { byName } = await project.report();
  for (const i of kinds.keys()) {
    assert.deepEqual([byName[`t${i}_990`]?.status, byName[`t${i}_990`]?.error], ['new', undefined]);
    assert.doesNotMatch(project.read(`unittest_logs/a/t${i}_990.txt`), /call stack/);
    assert.match(byName[`t${i}_1100`]?.error ?? '', /1,?000/);
  }
});
