import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../model/user-error.js';
import { commonGitFolder, type WorkTree } from './settings.js';

const POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n(?:ext-.*\r?\n)*oid sha256:([\da-f]{64})\r?\n/;
const LONGEST_POINTER = 1024;

const startOf = (content: string | Buffer): string =>
  typeof content === 'string' ? content : content.toString('latin1', 0, LONGEST_POINTER);

export const isLfsPointer = (content: string | Buffer): boolean => POINTER.test(startOf(content));

export function lfsPointerError(file: string): UserError {
  return new UserError(
    `The baseline ${file} is a Git LFS pointer, and its content has not been fetched. ` +
      'Install Git LFS, and run: git lfs pull',
  );
}

/** The content that a pointer stands for, which LFS leaves in its store when told to skip smudging. Else `bytes`. */
export function throughLfs(workTree: WorkTree, file: string, bytes: Buffer): Buffer {
  const id = POINTER.exec(startOf(bytes))?.[1];
  if (id === undefined) return bytes;
  const stored = path.join(commonGitFolder(workTree), 'lfs', 'objects', id.slice(0, 2), id.slice(2, 4), id);
  if (!existsSync(stored)) throw lfsPointerError(file);
  return readFileSync(stored);
}
