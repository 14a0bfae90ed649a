import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { readLog } from '../log-sections.js';
import { createProject, installedAt } from '../project.js';

/** By package: its entry among its sources, and the body of a test that uses it as `lib`. */
const USES = {
  rxjs: ['index', `return lib.lastValueFrom(lib.range(1, 5).pipe(lib.bufferCount(2), lib.delay(1), lib.toArray()));`],
  zod: ['index', `return lib.z.object({ a: lib.z.string().min(3) }).safeParse({ a: 'x' }).error.issues;`],
  immer: ['immer', `lib.enablePatches(); return lib.produceWithPatches({ a: [1] }, (draft) => void draft.a.push(2));`],
  redux: [
    'index',
    `const store = lib.legacy_createStore((n = 0) => n + 1); store.dispatch({ type: 'a' }); return store.getState();`,
  ],
  '@tanstack/query-core': [
    'index',
    `return new lib.QueryClient().fetchQuery({ queryKey: ['a'], queryFn: () => lib.hashKey([{ b: 1, a: 2 }]) });`,
  ],
};

test("the TypeScript sources that packages ship load as the project's own code, and do what their builds do", async (t) => {
  const project = createProject(t, {}, { packages: Object.keys(USES) });
  for (const [name, [entry, body]] of Object.entries(USES)) {
    const folder = path.basename(name);
    cpSync(path.join(installedAt(name), 'src'), path.join(project.root, folder), { recursive: true });
    const using = (specifier) => `import { registerUnittest } from 'difflogtest'; import * as lib from '${specifier}';
      const use = registerUnittest()(() => { ${body} });`;
    project.write({ [`source/${folder}.ts`]: using(`../${folder}/${entry}`), [`built/${folder}.ts`]: using(name) });
  }
  project.write({
    'tsconfig.json': '{ "compilerOptions": { "target": "es2020", "paths": { "@internal/*": ["./redux/*"] } } }',
  });

  const { tests } = await project.report();
  assert.deepEqual(
    tests.filter(({ status, isolation }) => status !== 'new' || isolation !== 'thread'),
    [],
  );
  for (const folder of Object.keys(USES).map((name) => path.basename(name))) {
    assert.notEqual(readLog(project, `source/${folder}/use`).output, 'undefined');
    assert.deepEqual(readLog(project, `source/${folder}/use`), readLog(project, `built/${folder}/use`));
  }
  assert.equal((await project.report(['source', '--isolation', 'process'])).summary.passed, Object.keys(USES).length);
});
