import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { checkout } from '../project.js';

test('the table in docs/reference/options.md matches the option table', () => {
  const args = ['--import', 'tsx', 'scripts/options-doc.js', '--check'];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: checkout, encoding: 'utf8' });
  assert.equal(status, 0, stderr);
});
