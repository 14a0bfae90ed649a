// Finds the git program, and the work tree and index that a folder belongs to.
import { existsSync, lstatSync } from 'node:fs';
import path from 'node:path';
import { isFile, realPathOf } from '../model/paths.js';
import { findHookTop } from './hook-top.js';
import type { WorkTree } from './settings.js';

/** Searches PATH, because on Windows a missing program cannot be told from one that fails. */
export function findGit(): string | undefined {
  const names = process.platform === 'win32' ? ['git.exe', 'git.cmd'] : ['git'];
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .filter(Boolean)
    .flatMap((folder) => names.map((name) => path.resolve(folder.replaceAll('"', ''), name)))
    .find(isFile);
}

const hookTops = new Map<string, string | undefined>();

function hookTopOf(gitDir: string): string | undefined {
  const [git, from] = [findGit(), realPathOf('.')];
  const key = `${gitDir}\0${from}`;
  if (git && !hookTops.has(key)) hookTops.set(key, findHookTop(git, gitDir, from));
  return hookTops.get(key);
}

/** The work tree that GIT_DIR goes with. Git sets GIT_PREFIX for the hooks and aliases that it starts. */
export function namedWorkTree(): WorkTree | undefined {
  const { GIT_DIR, GIT_WORK_TREE, GIT_PREFIX } = process.env;
  if (!GIT_DIR) return undefined;
  const mayHaveMoved = GIT_PREFIX !== undefined && (GIT_WORK_TREE ?? '.') === '.';
  const top = mayHaveMoved ? hookTopOf(GIT_DIR) : undefined;
  if (top) return { top, gitDir: path.resolve(top, GIT_DIR) };
  return GIT_WORK_TREE ? { top: realPathOf(GIT_WORK_TREE), gitDir: path.resolve(GIT_DIR) } : undefined;
}

/** The innermost work tree around a real path. */
export function findWorkTree(folder: string): WorkTree | undefined {
  const { GIT_CEILING_DIRECTORIES = '' } = process.env;
  const named = namedWorkTree();
  const ceilings = GIT_CEILING_DIRECTORIES.split(path.delimiter).filter(Boolean).map(realPathOf);
  for (let top = folder; ; top = path.dirname(top)) {
    if (existsSync(top) && lstatSync(top).isDirectory() && existsSync(path.join(top, '.git'))) return { top };
    if (top === named?.top) return named;
    const parent = path.dirname(top);
    if (parent === top || ceilings.includes(parent)) return undefined;
  }
}

/**
 * GIT_INDEX_FILE, if it is an index of this repository. During `commit -a` or `commit <path>` it is a temporary
 * file that holds what is about to be committed. Git reads a relative one from the top of the work tree.
 */
export function inheritedIndex(top: string, gitDir: string): string | undefined {
  const { GIT_INDEX_FILE } = process.env;
  if (!GIT_INDEX_FILE) return undefined;
  const file = path.resolve(top, GIT_INDEX_FILE);
  if (!existsSync(file)) return undefined;
  const folder = realPathOf(path.dirname(file));
  const isInSomeGitDir = existsSync(path.join(folder, 'HEAD'));
  const isOurs = isInSomeGitDir ? folder === realPathOf(gitDir) : findWorkTree(realPathOf('.'))?.top === top;
  return isOurs ? file : undefined;
}
