// Git starts a hook at the top of the work tree, and names that as ".". After a `cd`, nothing says where it was.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { foldersUpFrom } from '../model/paths.js';

const SAMPLE_SIZE = 200;

/** Files from all over the index. */
function sampleOf(git: string, gitDir: string): string[] {
  const env = { ...process.env, GIT_DIR: gitDir, GIT_WORK_TREE: '.', GIT_INDEX_FILE: undefined };
  const listed = spawnSync(git, ['ls-files', '-z'], { env, encoding: 'utf8', maxBuffer: Infinity, windowsHide: true });
  const files = listed.status === 0 ? listed.stdout.split('\0').slice(0, -1) : [];
  const step = Math.ceil(files.length / SAMPLE_SIZE);
  return files.filter((_, at) => at % step === 0);
}

/** Of `from` and the folders above it, the nearest that holds the most of the index's files, if any holds one. */
export function findHookTop(git: string, gitDir: string, from: string): string | undefined {
  // Without --work-tree, git has most likely found the repository through a .git, and so will we.
  const isImplicit = process.env.GIT_WORK_TREE === undefined;
  if (isImplicit && foldersUpFrom(from).some((folder) => existsSync(path.join(folder, '.git')))) return undefined;
  const samples = new Map<string, string[]>();
  let best: { top?: string; held: number } = { held: 0 };
  for (const top of foldersUpFrom(from)) {
    const folder = path.resolve(top, gitDir);
    if (!existsSync(path.join(folder, 'HEAD'))) continue;
    const sample = samples.get(folder) ?? sampleOf(git, folder);
    samples.set(folder, sample);
    const held = sample.filter((file) => existsSync(path.join(top, file))).length;
    if (held > best.held) best = { top, held };
  }
  return best.top;
}
