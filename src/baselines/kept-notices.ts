// Tells the user of the `.orig` files that keep hand-edited text.
import type { LogsPlace } from './baselines-place.js';
import { logFileOf } from './log-path.js';
import type { HandledLog } from './pending-logs.js';

export const keptNotice = (file: string, original: string): string => `What ${file} held is kept as ${original}.`;

/** One for each log whose working copy was kept. */
export const keptNotices = (place: LogsPlace, logs: HandledLog[]): string[] =>
  logs.flatMap(({ logPath, keptOriginal }) =>
    keptOriginal ? keptNotice(logFileOf(place, logPath), logFileOf(place, keptOriginal)) : [],
  );
