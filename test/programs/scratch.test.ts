import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { clearJob, clearScratch, folderOfJob, nameScratch } from '../../src/execution/scratch.js';

const NOBODY = 65534;

test('folders that may not be written or read are removed, and what a link leads to is not', (t) => {
  // No mode holds root back.
  if (process.geteuid?.() === 0) {
    process.seteuid?.(NOBODY);
    t.after(() => process.seteuid?.(0));
  }
  const scratch = nameScratch();
  const [job, other] = [folderOfJob(scratch, 1), folderOfJob(scratch, 2)];
  for (const folder of [path.join(job, 'a/b'), other]) {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, 'file'), '');
  }
  fs.symlinkSync(other, path.join(job, 'a/link'));
  fs.chmodSync(path.join(job, 'a/b'), 0o000);
  for (const folder of [path.join(job, 'a'), other]) fs.chmodSync(folder, 0o555);

  assert.equal(clearJob(scratch, 1), undefined);
  assert.deepEqual(
    [fs.existsSync(job), fs.readdirSync(other), fs.statSync(other).mode & 0o777],
    [false, ['file'], 0o555],
  );
  clearScratch(scratch);
  assert.equal(fs.existsSync(scratch), false);
});
