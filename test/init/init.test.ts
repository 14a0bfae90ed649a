import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { withScript } from '../../src/features/init/package-script.js';
import { checkout, createProject } from '../project.js';

test('init adds to files in their own style, its example succeeds, and a second init changes nothing', async (t) => {
  const manifest = '{\r\n\t"files": ["é"],\r\n\t"scripts": {\r\n\t\t"test": "jest"\r\n\t}\r\n}';
  const project = createProject(t, { 'package.json': manifest, '.gitattributes': '*.png binary' });
  await project.run(['init']);
  assert.equal(project.read('package.json'), manifest.replace('"test"', '"test:logs": "difflogtest",\r\n\t\t"test"'));
  assert.equal(project.read('.gitattributes'), '*.png binary\nunittest_logs/** text eol=lf\n');
  assert.deepEqual((await project.report()).summary, { passed: 0, new: 1, failed: 0, skipped: 0 });
  project.write({ 'example.unittest.ts': '// mine\n', 'difflogtest.config.ts': 'export default {};\n' });
  const again = await project.run(['init']);
  assert.deepEqual([again.exitCode, again.changed], [0, []]);
});

test('init writes nothing when package.json is broken', async (t) => {
  const { exitCode, stderr, changed } = await createProject(t, { 'package.json': '{ "name": ' }).run(['init']);
  assert.match(stderr, /package.json is not valid/);
  assert.deepEqual([exitCode, changed], [2, []]);
});

test('the script goes into the top-level scripts, whatever the layout', () => {
  for (const json of [
    '{}',
    '{"scripts":{}}',
    '{ "a": { "scripts": {} }, "b": "\\"scripts\\": {" }',
    '{\n  "a": 1\n}\n',
  ]) {
    assert.deepEqual(JSON.parse(withScript(json, 'x', 'y')), { ...(JSON.parse(json) as object), scripts: { x: 'y' } });
  }
});

test("the manual's pre-commit hook stops a commit until the changed log is accepted", async (t) => {
  const hook = /```sh\n(#!\/bin\/sh[^]*?)```/.exec(
    fs.readFileSync(path.join(checkout, 'docs/guide/ci.md'), 'utf8'),
  )?.[1];
  const project = createProject(t, {
    'a.ts': `import { registerUnittest } from 'difflogtest';\nexport const one = registerUnittest({})(() => 1);\n`,
    'node_modules/.bin/difflogtest': `#!/bin/sh\nexec node node_modules/difflogtest/bin/run-unittests.cjs "$@"\n`,
  });
  project.write({ '.git/hooks/pre-commit': hook ?? '' });
  for (const file of ['.git/hooks/pre-commit', 'node_modules/.bin/difflogtest'])
    fs.chmodSync(path.join(project.root, file), 0o755);
  project.git('add', '.');
  assert.throws(() => project.git('commit', '-m', 'First'), /has no accepted baseline/);
  await project.run(['accept']);
  project.git('commit', '-m', 'First');
  assert.match(project.git('show', '--name-only'), /unittest_logs\/a\/one.txt/);
});
