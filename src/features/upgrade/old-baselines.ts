import { digestOf, type FormatRecord } from '../../baselines/format-record.js';
import { isLogPath } from '../../baselines/log-path.js';
import { logPathsAmong } from '../../baselines/log-stamps.js';
import { stateOf } from '../../baselines/log-states.js';
import type { OpenLogs } from '../../baselines/open-logs.js';
import { baselineOf } from '../../baselines/decision.js';
import { looksLikeLog } from '../../log/log-file.js';
import { UserError } from '../../model/user-error.js';

/** The texts of the baselines that are in format 1, by log path: all of them, or those that an upgrade has left. */
export async function oldBaselinesOf(
  logs: OpenLogs,
  { version, format1 = {} }: FormatRecord,
): Promise<Map<string, string>> {
  const { folder, staged } = logs;
  const logPaths = version === 1 ? logPathsAmong([...folder.list(), ...(staged?.logs() ?? [])]) : Object.keys(format1);
  const old = new Map<string, string>();
  for (const logPath of logPaths.filter(isLogPath)) {
    const baseline = baselineOf(await stateOf(logs, logPath, folder.readText(logPath) ?? ''));
    if (baseline.source === 'conflict') {
      throw new UserError(`${folder.pathOf(logPath)} has a merge conflict. Resolve it, and upgrade again.`);
    }
    if (baseline.source === 'none' || !looksLikeLog(baseline.text)) continue;
    if (version === 1 || format1[logPath] === digestOf(baseline.text)) old.set(logPath, baseline.text);
  }
  return old;
}
