import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { checkout, createProject } from '../project.js';

const IMPORT = "import { registerUnittest } from 'difflogtest';\n";
const manifestOf = (folder: string) =>
  JSON.parse(readFileSync(path.join(checkout, folder, 'package.json'), 'utf8')) as Record<string, object>;

test('the optional binaries are those of the esbuild whose JavaScript ships, and no compiler is installed', () => {
  const { dependencies, optionalDependencies } = manifestOf('.');
  assert.deepEqual(optionalDependencies, manifestOf('node_modules/esbuild').optionalDependencies);
  assert.deepEqual(
    ['esbuild', 'typescript'].filter((name) => name in dependencies),
    [],
  );
});

test('only decorator metadata needs TypeScript, names survive renaming, and the compiler leaves no variable', async (t) => {
  const decorated = `${IMPORT}const mark = () => {}; @mark class A {}
    export const one = registerUnittest({})(() => A.name);`;
  const project = createProject(t, {
    'unittest_logs/format.json': '{ "version": 2 }\n',
    'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true, "emitDecoratorMetadata": true } }',
    'missing.ts': decorated,
    'native/a.ts': decorated,
    'native/node_modules/typescript/package.json': '{ "version": "7.0.2" }',
    'plain.ts': `${IMPORT}const step = 1, note = '@ step2';
      function inner() { const step = () => 1; return step.name; }
      export const one = registerUnittest({})(() => [inner(), step, note, process.env.GOMEMLIMIT].join());`,
  });
  const { tests } = await project.report([]);
  const errorOf = (id: string) => tests.find((each) => each.id === id)?.error ?? '';
  assert.match(errorOf('missing.ts:one'), /emitDecoratorMetadata.*the project has none\. Install it/);
  assert.match(errorOf('native/a.ts:one'), /version 7\.0\.2 has no API for that\. Install it/);
  assert.match(project.read('unittest_logs/plain/one.txt'), /step,1,@ step2,(?!\d)/);
});

test('shards with other build-time constants are not merged', async (t) => {
  const project = createProject(t, {
    'a.ts': `${IMPORT}export const one = registerUnittest({})(() => BUILD);`,
    'difflogtest.config.ts': `export default { define: { BUILD: process.env.BUILD ?? '0' } };`,
  });
  for (const BUILD of ['1', '2']) {
    const { stdout } = await project.run(['--shard', `${BUILD}/2`, '--reporter', 'json'], { env: { BUILD } });
    project.write({ [`../home/${BUILD}.json`]: stdout });
  }
  const { exitCode, output } = await project.run(['merge', '../home/1.json', '../home/2.json']);
  assert.equal(exitCode, 2, output);
  assert.match(output, /with other options/);
});
