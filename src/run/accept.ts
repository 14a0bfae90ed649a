import type { Project } from '../config/load-project.js';
import { logFileOf } from './find-tests.js';
import { withBaselines, type PendingLog } from './pending-logs.js';

export type Choice = 'accept' | 'reject';

export interface Settlement {
  log: PendingLog;
  /** `stale`: since it was listed, the log has been replaced or is gone, so nothing was done. */
  result: 'accepted' | 'rejected' | 'unfinished' | 'stale';
  /** The file, from the root, that keeps what the working copy held. */
  keptOriginal?: string;
}

/** Accepts or rejects the very texts that were listed, without running anything. */
export async function settleLogs(project: Project, logs: PendingLog[], choice: Choice): Promise<Settlement[]> {
  if (logs.length === 0) return [];
  const seen = new Map(logs.map(({ logPath, text }) => [logPath, text]));
  const settled = await withBaselines(project, (baselines) => baselines[choice]([...seen.keys()], seen));
  const originals = new Map(settled.map(({ logPath, keptOriginal }) => [logPath, keptOriginal]));
  return logs.map((log): Settlement => {
    if (choice === 'accept' && log.kind === 'unfinished') return { log, result: 'unfinished' };
    if (!originals.has(log.logPath)) return { log, result: 'stale' };
    const original = originals.get(log.logPath);
    return { log, result: `${choice}ed`, keptOriginal: original && logFileOf(project, original) };
  });
}
