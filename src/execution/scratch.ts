// The folder that holds a job's workspaces, and a file for each program that it runs. It is made when first needed.
// Since all is on disk, whoever outlives the test can clean up: the host, or else the runner.
import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { messageOf } from '../model/user-error.js';
import { killTree } from './process-tree.js';

export function nameScratch(): string {
  return path.resolve(tmpdir(), `difflogtest-${process.getBuiltinModule('crypto').randomBytes(6).toString('hex')}`);
}

/** Always of one length, since a program may lay its output out around a path. */
export const folderOfJob = (scratch: string, id: number): string => path.join(scratch, `${id}`.padStart(6, '0'));

export const pidFileOf = (folder: string, pid: number): string => path.join(folder, `${pid}.pid`);

function endPrograms(folder: string): void {
  for (const name of readdirSync(folder)) {
    const pid = Number(/^(\d+)\.pid$/.exec(name)?.[1]);
    if (pid > 1) killTree({ pid, exitCode: null, signalCode: null });
  }
}

/** Nothing can be removed from a read-only folder. */
function unlock(folder: string): void {
  chmodSync(folder, 0o700);
  for (const entry of readdirSync(folder, { withFileTypes: true }))
    if (entry.isDirectory()) unlock(path.join(folder, entry.name));
}

function remove(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    unlock(folder);
    // A program that has just been ended may still hold a file.
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

function clear(folder: string, jobFolders: () => string[]): string | undefined {
  if (!existsSync(folder)) return undefined;
  try {
    jobFolders().forEach(endPrograms);
    remove(folder);
    return undefined;
  } catch (error) {
    return `left ${folder}, which could not be removed: ${messageOf(error)}`;
  }
}

/** Ends the job's programs and removes its workspaces. Gives a warning if that fails. */
export function clearJob(scratch: string, id: number): string | undefined {
  // Most runs never make it.
  if (!existsSync(scratch)) return undefined;
  const folder = folderOfJob(scratch, id);
  return clear(folder, () => [folder]);
}

/** The same for every job, once the host has ended. */
export function clearScratch(scratch: string): void {
  clear(scratch, () => readdirSync(scratch).map((name) => path.join(scratch, name)));
}
