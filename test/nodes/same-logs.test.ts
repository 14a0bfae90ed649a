import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { NODES } from '../../scripts/nodes.js';
import { decodeText } from '../../src/log/decode.js';
import { FOR_COMPONENT } from '../dom/projects.js';
import { copyRecordings } from '../http/recorded-examples.js';
import { checkout, createProject } from '../project.js';
import { printInDepth, storedInDepth } from '../log/printer-depth-cases.js';

/** Latin-1 has one character for each byte, so equal text means equal bytes, and a failure can still be read. */
function logsOf(root: string): Record<string, string> {
  const folder = path.join(root, 'unittest_logs');
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.txt'));
  return Object.fromEntries(files.map((file) => [file, readFileSync(path.join(folder, file), 'latin1')]));
}

test('the versions under test are Node 20.19, 22, 24 and 26', () => {
  const versions = NODES.map(({ execPath }) => execFileSync(execPath, ['--version'], { encoding: 'utf8' }).trim());
  assert.match(versions.join(' '), /^v20\.19\.\S+ v22\.\S+ v24\.\S+ v26\.\S+$/);
});

for (const { major, execPath } of NODES) {
  test(`Node ${major} writes the examples' baselines, byte for byte`, async (t) => {
    const project = createProject(t, {}, { packages: ['marked', 'commonmark-spec', 'pngjs', ...FOR_COMPONENT] });
    for (const entry of ['examples', 'difflogtest.config.ts', 'tsconfig.json']) {
      cpSync(path.join(checkout, entry), path.join(project.root, entry), { recursive: true });
    }
    copyRecordings(project);
    const { exitCode, output } = await project.run([], { execPath });
    assert.equal(exitCode, 0, output);
    assert.deepEqual(logsOf(project.root), logsOf(checkout));
  });

  // test/log/printer-depth.test.ts covers the present Node.
  if (!process.version.startsWith(`v${major}.`)) {
    test(`Node ${major} prints private fields, markup, contents and handles in their stored form`, async (t) => {
      assert.equal((await printInDepth(t, { execPath })).text, storedInDepth());
    });
  }

  test(`Node ${major} prints every value in its stored form`, (t) => {
    const printed = execFileSync(execPath, ['--import', 'tsx', 'test/nodes/print-cases.ts'], {
      cwd: checkout,
      env: createProject(t, {}, { git: false }).env,
      encoding: 'utf8',
    });
    assert.equal(printed, decodeText(readFileSync(path.join(checkout, 'test/log/printed-forms.txt'))));
  });
}
