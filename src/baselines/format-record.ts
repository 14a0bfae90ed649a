import { FORMATS, NEWEST_FORMAT, type LogFormat } from '../text/log-format.js';
import { LogsFolder } from './logs-folder.js';

export const FORMAT_FILE = 'format.json';

/** The format of the baselines in a logs folder. */
export function readLogFormat({ logsDir }: { root: string; logsDir: string }): Promise<LogFormat> {
  const files = new LogsFolder(logsDir).list();
  const isUnrecorded = files.some((file) => file.endsWith('.txt')) && !files.includes(FORMAT_FILE);
  return Promise.resolve(isUnrecorded ? FORMATS[1] : NEWEST_FORMAT);
}
