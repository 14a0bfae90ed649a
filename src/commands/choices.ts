// Accepts or rejects logs, for `accept`, `reject`, `review` and the review page alike.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { recordEnvironment } from '../baselines/environment-record.js';
import { logFileOf } from '../baselines/log-path.js';
import { PENDING } from '../baselines/logs-folder.js';
import { withBaselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import { warningLine } from '../reporters/warning-line.js';
import { findOutdated, type Rerun } from './outdated-logs.js';
import type { ListedLog } from './listed-logs.js';

export type Choice = 'accept' | 'reject';

export interface ChoiceResult {
  log: ListedLog;
  /** `stale`: since it was listed, the log has been replaced or is gone, so nothing was done. */
  result: 'accepted' | 'rejected' | 'unfinished' | 'stale' | 'outdated';
  /** Why it is `outdated`. */
  why?: string;
  /** The file, from the root, that keeps what the working copy held. */
  keptOriginal?: string;
}

/** Parts the logs that may be accepted from the outdated ones. One that was replaced since it was listed is in neither. */
async function sift(project: Project, logs: ListedLog[], rerun: Rerun) {
  const { format, current } = await withBaselines(project, (baselines) => {
    const current = logs.filter(
      ({ kind, logPath, text }) => kind !== 'unfinished' && baselines.latestText(logPath) === text,
    );
    return { format: baselines.format, current };
  });
  const outdated = await findOutdated(project, current, format, rerun);
  return { fit: current.filter(({ logPath }) => !outdated.has(logPath)), outdated };
}

/** Accepts or rejects the very texts that were listed. A text that today's code does not give is not accepted. */
export async function applyChoice(
  project: Project,
  logs: ListedLog[],
  choice: Choice,
  rerun: Rerun = {},
): Promise<ChoiceResult[]> {
  if (logs.length === 0) return [];
  const { fit, outdated } = choice === 'accept' ? await sift(project, logs, rerun) : { fit: logs, outdated: undefined };
  const seen = new Map(fit.map(({ logPath, text }) => [logPath, text]));
  // A new log with no pending file is a baseline already, which lacks only staging.
  const withoutBaseline = logs
    .filter(({ kind, logPath }) => kind === 'new' && existsSync(path.join(project.logsDir, logPath + PENDING)))
    .map(({ logPath }) => logPath);
  const handled = await withBaselines(project, (baselines) => baselines.pending[choice]([...seen.keys()], seen));
  const originals = new Map(handled.map(({ logPath, keptOriginal }) => [logPath, keptOriginal]));
  if (choice === 'accept' && handled.length > 0) {
    const created = withoutBaseline.filter((logPath) => originals.has(logPath));
    const warnings = await recordEnvironment(project, { created, accepted: true, renewed: false });
    for (const warning of warnings) process.stderr.write(`${warningLine(warning)}\n`);
  }
  return logs.map((log): ChoiceResult => {
    if (choice === 'accept' && log.kind === 'unfinished') return { log, result: 'unfinished' };
    if (outdated?.has(log.logPath)) return { log, result: 'outdated', why: outdated.get(log.logPath) };
    if (!originals.has(log.logPath)) return { log, result: 'stale' };
    const original = originals.get(log.logPath);
    return { log, result: `${choice}ed`, keptOriginal: original && logFileOf(project, original) };
  });
}
