// What git's own files say, read without starting git.
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { decodeText } from '../log/decode.js';

export interface WorkTree {
  top: string;
  /** Set when only the environment ties the work tree to its repository. */
  gitDir?: string;
}

/** As for git, a file of rules or settings that cannot be read holds none. */
export function readOptional(file: string): string {
  try {
    return decodeText(readFileSync(file));
  } catch {
    return '';
  }
}

/** In a linked worktree or a submodule, `.git` is a file that names the real folder. */
function ownGitFolder({ top, gitDir }: WorkTree): string {
  return gitDir ?? path.resolve(top, /^gitdir: (.+)/.exec(readOptional(path.join(top, '.git')))?.[1] ?? '.git');
}

export function commonGitFolder(workTree: WorkTree): string {
  const own = ownGitFolder(workTree);
  return path.resolve(own, readOptional(path.join(own, 'commondir')).trim());
}

/** The folder that a `.git` file names, if it is not there: as when a worktree alone is copied into a container. */
export function missingGitFolder(workTree: WorkTree): string | undefined {
  const own = ownGitFolder(workTree);
  return workTree.gitDir !== undefined || existsSync(own) ? undefined : own;
}

export const personalGitFolder = (): string =>
  path.join(process.env.XDG_CONFIG_HOME || path.join(homedir(), '.config'), 'git');

/** False if git need not be asked for the setting with this name, which is in lower case and has no section. */
export function mayBeSet(workTree: WorkTree, name: string): boolean {
  const texts = [
    process.env.GIT_CONFIG_GLOBAL ?? path.join(homedir(), '.gitconfig'),
    path.join(personalGitFolder(), 'config'),
    path.join(commonGitFolder(workTree), 'config'),
  ].map((file) => readOptional(file).toLowerCase());
  return texts.some((text) => text.includes(name) || text.includes('[include'));
}

/** `core.ignorecase`. `git init` writes it on macOS and Windows, and that line is read without `ask`ing git. */
export async function ignoresCase(workTree: WorkTree, ask: (args: string[]) => Promise<Buffer | string>) {
  const own = readOptional(path.join(commonGitFolder(workTree), 'config'));
  if (own.match(/ignorecase|\[include/gi)?.length === 1 && own.includes('\tignorecase = true\n')) return true;
  if (!mayBeSet(workTree, 'ignorecase')) return false;
  const answer = await ask(['config', '--type=bool', '--default', 'false', '--get', 'core.ignorecase']);
  return answer.toString().trim() === 'true';
}
