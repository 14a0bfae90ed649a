import { mkdirSync, rmSync, statSync } from 'node:fs';
import { codeOf, UserError } from '../../model/user-error.js';

/** A lock is held for one write, so one this old was left by a process that died. */
const STALE_MS = 10_000;
const PAUSE_MS = 2;
const { now } = Date;

function tryToTake(lock: string): boolean {
  try {
    mkdirSync(lock);
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  const takenAt = statSync(lock, { throwIfNoEntry: false })?.mtimeMs;
  if (takenAt !== undefined && now() - takenAt > STALE_MS) rmSync(lock, { recursive: true, force: true });
  return false;
}

/** Synchronous, because a watched method may be. The lock is an empty folder, which git does not see. */
export function withLock<T>(file: string, work: () => T): T {
  const lock = `${file}.lock`;
  for (let tries = 0; !tryToTake(lock); tries++) {
    if (tries * PAUSE_MS > 2 * STALE_MS)
      throw new UserError(`${file} stays locked. If nothing is recording, delete ${lock}.`);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
  }
  try {
    return work();
  } finally {
    rmSync(lock, { recursive: true, force: true });
  }
}
