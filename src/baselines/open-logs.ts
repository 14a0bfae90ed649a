import { statSync } from 'node:fs';
import { nearestExisting, pathWithin, realPathOf } from '../model/paths.js';
import { UserError } from '../model/user-error.js';
import { repositoryOf, type LogsPlace } from './baselines-place.js';
import { LogsFolder } from './logs-folder.js';
import { StagedLogs } from './staged-logs.js';

/** The two places where logs are stored. */
export interface OpenLogs {
  folder: LogsFolder;
  /** Undefined if the baselines are on disk. */
  staged: StagedLogs | undefined;
}

/** Reads git's index once, and writes nothing. */
export async function openLogs(place: LogsPlace): Promise<OpenLogs> {
  const root = realPathOf(place.root);
  const logsDir = realPathOf(place.logsDir);
  const remedy = 'Set unittestLogsDir to a folder of its own, such as unittest_logs.';
  if (pathWithin(logsDir, root) !== undefined) {
    throw new UserError(`The logs folder ${place.logsDir} may not be, or contain, the project root. ${remedy}`);
  }
  const existing = nearestExisting(logsDir);
  if (!statSync(existing).isDirectory()) {
    throw new UserError(`Cannot keep logs in ${place.logsDir}: ${existing} is a file. ${remedy}`);
  }

  const folder = new LogsFolder(logsDir);
  const repository = await repositoryOf(place);
  const staged = repository && new StagedLogs(repository, folder, { root, logsDir });
  await staged?.refresh();
  return { folder, staged };
}
