import { spawnSync, type ChildProcess } from 'node:child_process';
import { codeOf } from '../model/user-error.js';

/** Elsewhere than on Windows, a process that is started detached leads a group with all that it starts. */
export const LEADS_GROUP = process.platform !== 'win32';

/** Ends a process that was started with `detached: LEADS_GROUP`, and all that it started. */
export function killTree({ pid, exitCode, signalCode }: Pick<ChildProcess, 'pid' | 'exitCode' | 'signalCode'>): void {
  // A group keeps its id while any member lives. Windows soon gives the id of an ended process to another.
  if (pid === undefined || (!LEADS_GROUP && (exitCode ?? signalCode) !== null)) return;
  try {
    if (LEADS_GROUP) process.kill(-pid, 'SIGKILL');
    else spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore', windowsHide: true });
  } catch (error) {
    // macOS answers EPERM for a group whose processes have all ended.
    if (codeOf(error) !== 'ESRCH' && codeOf(error) !== 'EPERM') throw error;
  }
}

/** Whether anything is left of the group that this process led. */
export function isGroupAlive(pid: number): boolean {
  try {
    return LEADS_GROUP && process.kill(-pid, 0);
  } catch {
    return false;
  }
}
