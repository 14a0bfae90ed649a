import { decodeText } from '../text/decode.js';
import { FORMATS, NEWEST_FORMAT, type FormatVersion, type LogFormat } from '../text/log-format.js';
import { isUserError, UserError } from '../text/user-error.js';
import { FORMAT_FILE, LogsFolder, PENDING } from './logs-folder.js';
import type { StagedLogs } from './staged-logs.js';

export interface FormatRecord {
  version: FormatVersion;
}

export const recordText = (record: FormatRecord): string => `${JSON.stringify(record, null, 2)}\n`;

const isLog = (file: string): boolean =>
  file.includes('/') && (file.endsWith('.txt') || file.endsWith(`.txt${PENDING}`));

function parseRecord(text: string, file: string): FormatRecord {
  const { version } = JSON.parse(text) as FormatRecord;
  if (version in FORMATS) return { version };
  throw new UserError(`${file} names a newer log format. Update difflogtest.`);
}

/** Like a baseline, the record is read from git's index, and from the disk until it is staged. */
export async function readRecord(folder: LogsFolder, staged: StagedLogs | undefined): Promise<FormatRecord> {
  // Another first run writes the record before its first log, so the logs are looked for first.
  const hasLogs = !folder.read(FORMAT_FILE) && (staged?.logs().some(isLog) || folder.some(isLog));
  const bytes = folder.read(FORMAT_FILE);
  const onDisk = bytes && decodeText(bytes);
  const inIndex = await staged?.read(FORMAT_FILE, onDisk ?? '');
  const text = typeof inIndex === 'object' ? inIndex.text : onDisk;
  return text === undefined ? { version: hasLogs ? 1 : NEWEST_FORMAT.version } : parseRecord(text, FORMAT_FILE);
}

/** The format of the baselines in a logs folder. */
export async function readLogFormat({ logsDir }: { root: string; logsDir: string }): Promise<LogFormat> {
  try {
    return FORMATS[(await readRecord(new LogsFolder(logsDir), undefined)).version];
  } catch (error) {
    // Opening the baselines says more of what is wrong.
    if (isUserError(error)) return NEWEST_FORMAT;
    throw error;
  }
}
