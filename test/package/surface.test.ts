import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { createPatch } from 'diff';
import { checkout, createProject } from '../project.js';

const read = (file: string) => readFileSync(path.join(checkout, file), 'utf8');

test('public-surface.txt records what the package offers', () => {
  const args = ['--import', 'tsx', 'scripts/public-surface.js', '--print'];
  const offered = execFileSync(process.execPath, args, { cwd: checkout, encoding: 'utf8' });
  const recorded = read('public-surface.txt');
  assert.ok(
    offered === recorded,
    'public-surface.txt is stale. A removed or changed line is a break for users, and an added one is kept for good. ' +
      `If you mean it, run \`npm run surface\`.\n${createPatch('public-surface.txt', recorded, offered)}`,
  );
});

test("A flag that a command lacks is refused before the command's name too", async (t) => {
  const project = createProject(t, {});
  for (const command of ['accept', 'init', 'prune', 'facts list']) {
    const { exitCode, stderr, changed } = await project.run(['--bail', ...command.split(' ')]);
    assert.deepEqual([exitCode, stderr, changed], [2, `error: ${command} has no --bail. Leave the flag out.\n`, []]);
  }
});
