import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../model/user-error.js';
import { isBlob } from './blobs.js';
import type { Repository } from './repository.js';

export interface IndexEntry {
  /** From the top of the work tree, with forward slashes. */
  path: string;
  id: string;
  isConflicted: boolean;
  isSubmodule: boolean;
  /** The skip-worktree bit: the file is not expected on disk. */
  isSparse: boolean;
  isAssumedUnchanged: boolean;
}

const EMPTY = Buffer.alloc(0);

/** The entries under some folders, given from the top of the work tree. A conflicted path comes once for each stage. */
export async function readIndex(repository: Repository, folders: string[], anyCase = false): Promise<IndexEntry[]> {
  const magic = anyCase ? ':(literal,icase)' : ':(literal)';
  const pathspecs = folders.includes('') ? [] : folders.map((folder) => magic + folder);
  const args = ['--no-literal-pathspecs', 'ls-files', '-s', '-v', '-z', '--', ...pathspecs];
  const output = await repository.git(args, { cwd: repository.top });
  const records = output.toString().split('\0').slice(0, -1);
  return records.map((record) => {
    const tab = record.indexOf('\t');
    const [tag = '', mode, id = '', stage] = record.slice(0, tab).split(' ');
    return {
      path: record.slice(tab + 1),
      id,
      isConflicted: stage !== '0',
      isSubmodule: mode === '160000',
      isSparse: tag.toUpperCase() === 'S',
      isAssumedUnchanged: tag !== tag.toUpperCase(),
    };
  });
}

/** `git add -N` records a path with the empty blob. */
export function hasNoContent(entry: IndexEntry): boolean {
  return !entry.isConflicted && isBlob(entry.id, EMPTY);
}

export const nulSeparated = (paths: string[]): string => paths.map((path) => `${path}\0`).join('');

/** The file's name is the only part of the message that git does not translate. */
export const isIndexLocked = (error: unknown): boolean => messageOf(error).includes('index.lock');

const LOCK_WAITS_MS = [25, 50, 100, 200, 400, 800];

/** Git does not wait for the index's lock, and editors take it for a moment whenever a file changes. */
async function retryWhileLocked(action: () => Promise<unknown>): Promise<unknown> {
  for (const wait of LOCK_WAITS_MS) {
    try {
      return await action();
    } catch (error) {
      if (!isIndexLocked(error)) throw error;
      await sleep(wait);
    }
  }
  return action();
}

async function updateIndex(repository: Repository, flag: string, files: string[]): Promise<void> {
  if (files.length === 0) return;
  const args = ['-c', 'core.safecrlf=false', 'update-index', flag, '-z', '--stdin'];
  await retryWhileLocked(() => repository.git(args, { cwd: repository.top, input: nulSeparated(files) }));
}

/** Takes files out of the index, and passes over those that are not in it. */
export function unstageFiles(repository: Repository, paths: string[]): Promise<void> {
  return updateIndex(repository, '--force-remove', paths);
}

/** Stages files, all or none. Unlike `git add`, this is not held back by ignore rules or a sparse checkout. */
export async function stageFiles(repository: Repository, paths: string[], present: IndexEntry[]): Promise<void> {
  const pathsWith = (bit: 'isSparse' | 'isAssumedUnchanged'): string[] =>
    present.filter((entry) => entry[bit]).map((entry) => entry.path);

  // With either bit set, git would report success and stage nothing.
  await updateIndex(repository, '--no-skip-worktree', pathsWith('isSparse'));
  await updateIndex(repository, '--no-assume-unchanged', pathsWith('isAssumedUnchanged'));
  await updateIndex(repository, '--add', paths);
}

/** Stages files under other names than they have on disk. */
export async function stageAs(repository: Repository, files: { onDisk: string; inIndex: string }[]): Promise<void> {
  const records: string[] = [];
  for (const { onDisk, inIndex } of files) {
    const args = ['-c', 'core.safecrlf=false', 'hash-object', '-w', '--', onDisk];
    const id = await repository.git(args, { cwd: repository.top });
    records.push(`100644 ${id.toString().trim()}\t${inIndex}`);
  }
  if (records.length === 0) return;
  const input = nulSeparated(records);
  await retryWhileLocked(() => repository.git(['update-index', '-z', '--index-info'], { cwd: repository.top, input }));
}
