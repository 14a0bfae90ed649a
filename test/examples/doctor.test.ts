import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { FOR_COMPONENT } from '../dom/projects.js';
import { copyRecordings } from '../http/recorded-examples.js';
import { checkout, createProject } from '../project.js';

test('doctor raises no alarm on the examples', async (t) => {
  const project = createProject(
    t,
    {},
    { packages: ['marked', 'marked-old', 'commonmark-spec', 'pngjs', ...FOR_COMPONENT] },
  );
  cpSync(path.join(checkout, 'examples'), path.join(project.root, 'examples'), {
    recursive: true,
    filter: (file) => !file.endsWith('tsconfig.json'),
  });
  copyRecordings(project);
  await project.run();
  project.git('add', '.');
  project.git('commit', '-m', 'Add the examples');
  const result = await project.run(['doctor']);
  assert.match(result.output, /^No findings in \d+ tests\n$/);
  assert.equal(result.exitCode, 0);
});
