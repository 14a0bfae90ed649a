import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { findGit } from '../../src/git/locate.js';
import { launcherOf, startGit } from '../../src/git/start-git.js';

for (const name of ['git', 'git.cmd']) {
  test(`${name} gives its answer, or why it failed`, { skip: process.platform === 'win32' }, async (t) => {
    const folder = mkdtempSync(path.join(tmpdir(), 'start-git-'));
    t.after(() => rmSync(folder, { recursive: true }));
    const program = path.join(folder, name);
    const launch = await launcherOf(program);
    const ask = (args: string[], input = '') => {
      const { stdin, stdout, ended } = startGit(launch, args, folder, process.env);
      stdin.end(input);
      return Promise.all([text(stdout), ended]);
    };
    assert.match((await ask(['--version']))[1] ?? '', /ENOENT/);

    symlinkSync(findGit() ?? '', program);
    assert.deepEqual(await ask(['stripspace'], 'a  \n\n\n'), ['a\n', undefined]);
    assert.match((await ask(['--no-such-flag'], 'x'.repeat(2 ** 20)))[1] ?? '', /--no-such-flag/);
    assert.deepEqual(await ask(['config', 'no.such']), ['', 'Command failed with exit code 1: git config no.such']);
  });
}
