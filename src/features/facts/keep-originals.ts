import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { repositoryOf } from '../../baselines/baselines-place.js';
import { keptNotice } from '../../baselines/kept-notices.js';
import { IGNORE_FILE, originalName } from '../../baselines/logs-folder.js';
import type { Project } from '../../config/load-project.js';
import { isBlob } from '../../git/blobs.js';
import { readIndex } from '../../git/index-entries.js';
import { pathWithin } from '../../model/paths.js';
import { writeWhole } from '../../model/write-whole.js';

const bytesOf = (file: string): Buffer | undefined => (existsSync(file) ? readFileSync(file) : undefined);

async function isStaged(project: Project, file: string, bytes: Buffer): Promise<boolean> {
  const repository = await repositoryOf({ ...project, logsDir: path.dirname(file) });
  const fromTop = repository && pathWithin(repository.top, file);
  if (!repository || !fromTop) return false;
  return (await readIndex(repository, [fromTop])).some(({ id }) => isBlob(id, bytes));
}

/** Has git ignore the copies of files of this kind, in this file's folder. */
function ignoreOriginals(file: string): void {
  const ignoreFile = path.join(path.dirname(file), IGNORE_FILE);
  const line = `*${path.extname(file)}*.orig`;
  const before = bytesOf(ignoreFile) ?? Buffer.alloc(0);
  const lines = before.toString().split(/\r?\n/);
  if (lines.includes(line)) return;
  writeWhole(ignoreFile, Buffer.concat([before, Buffer.from(`${lines.at(-1) ? '\n' : ''}${line}\n`)]));
}

/** Before facts are changed or deleted: copies those of their files that git does not hold. Gives a notice for each. */
export async function keepOriginals(project: Project, facts: { file: string }[]): Promise<string[]> {
  const notices: string[] = [];
  const located = (file: string) => path.resolve(project.root, file);
  for (const file of new Set(facts.map((fact) => fact.file))) {
    const bytes = bytesOf(located(file));
    if (!bytes || (await isStaged(project, located(file), bytes))) continue;
    const original = originalName(file, bytes, (name) => bytesOf(located(name)));
    ignoreOriginals(located(file));
    writeWhole(located(original), bytes);
    notices.push(keptNotice(file, original));
  }
  return notices;
}
