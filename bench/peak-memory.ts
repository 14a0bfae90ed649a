import type { ChildProcess } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';

const INTERVAL_MS = 10;

/** A process or thread may end between being listed and being read. */
function unlessEnded<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code ?? '')) return fallback;
    throw error;
  }
}

const readProc = (file: string) => unlessEnded(() => readFileSync(`/proc/${file}`, 'utf8'), '');

/** Follows parentage and not the process group, which a detached child leaves. */
function treeOf(pid: string): string[] {
  const threads = unlessEnded(() => readdirSync(`/proc/${pid}/task`), []);
  const children = threads.flatMap((thread) => readProc(`${pid}/task/${thread}/children`).match(/\d+/g) ?? []);
  return [pid, ...children.flatMap(treeOf)];
}

/** The proportional set size divides a shared page among its users, so a sum counts Node's binary once. */
function pssKib(pid: string): number {
  return Number(/^Pss: +(\d+)/m.exec(readProc(`${pid}/smaps_rollup`))?.[1] ?? 0);
}

/** Samples the memory of a process and all its descendants until it exits. Only Linux can tell. */
export async function peakMemoryMb(
  child: Pick<ChildProcess, 'pid' | 'exitCode' | 'signalCode'>,
): Promise<number | undefined> {
  if (!existsSync('/proc/self/smaps_rollup') || !existsSync('/proc/thread-self/children')) return undefined;
  let peakKib = 0;
  while (child.exitCode === null && child.signalCode === null) {
    const kib = treeOf(String(child.pid)).reduce((sum, pid) => sum + pssKib(pid), 0);
    peakKib = Math.max(peakKib, kib);
    await setTimeout(INTERVAL_MS);
  }
  return (peakKib * 1024) / 1e6;
}
