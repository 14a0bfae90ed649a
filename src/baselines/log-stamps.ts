import { PENDING, SUPERSEDED, type LogsFolder } from './logs-folder.js';
import type { StagedLogs } from './staged-logs.js';

/** What can be told of a log without reading it. */
export interface LogStamp {
  /** Changes whenever anything that is stored for the log does. */
  stamp: string;
  mayBePending: boolean;
}

/** The logs that these files are the working copies or pending logs of, in order. */
export function logPathsAmong(files: string[]): string[] {
  const named = files.map((file) => (file.endsWith(PENDING) ? file.slice(0, -PENDING.length) : file));
  return [...new Set(named)].filter((file) => file.endsWith('.txt')).sort();
}

/** Every log on disk or in git's index. */
export function stampsOf(folder: LogsFolder, staged: StagedLogs | undefined, version: number): Map<string, LogStamp> {
  const files = new Set(folder.list());
  return new Map(
    logPathsAmong([...files, ...(staged?.logs() ?? [])]).map((logPath) => {
      const id = staged?.idOf(logPath);
      const own = ['', PENDING, SUPERSEDED].map((suffix) => logPath + suffix);
      const stamp = [version, id, ...own.map((file) => (files.has(file) ? folder.stampOf(file) : ''))].join();
      return [logPath, { stamp, mayBePending: files.has(logPath + PENDING) || (staged !== undefined && !id) }];
    }),
  );
}
