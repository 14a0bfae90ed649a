import { statSync } from 'node:fs';
import { isLfsPointer, lfsPointerError } from '../git/lfs.js';
import { bundle, filesIn, logIn } from '../log/bundle.js';
import { nearestExisting, pathWithin, realPathOf } from '../model/paths.js';
import { UserError } from '../model/user-error.js';
import { filesFolderOf } from './attached-files.js';
import { repositoryOf, type LogsPlace } from './baselines-place.js';
import { LogsFolder, PENDING, SUPERSEDED } from './logs-folder.js';
import { StagedLogs } from './staged-logs.js';
import { isEditedByHand, type LogState } from './decision.js';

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

/** A file that LFS has not put on disk is no edit: it stands for what is staged. */
function withoutPointers(folder: LogsFolder, logPath: string, text: string, staged: LogState['staged']): string {
  const files = filesIn(text);
  const pointers = [...files].filter(([, bytes]) => isLfsPointer(bytes));
  if (pointers.length === 0) return text;
  const stagedFiles = filesIn(typeof staged === 'object' ? staged.text : '');
  for (const [name, bytes] of pointers) {
    if (!staged) throw lfsPointerError(folder.pathOf(`${filesFolderOf(logPath)}/${name}`));
    files.set(name, stagedFiles.get(name) ?? bytes);
  }
  return bundle(logIn(text), files);
}

function withFiles(folder: LogsFolder, logPath: string, staged: LogState['staged']): LogState {
  // Read in the opposite order to a failing run's writes, in case another run is making them now.
  const onDisk = folder.readText(logPath);
  const isPointer = onDisk !== undefined && isLfsPointer(onDisk);
  if (isPointer && !staged) throw lfsPointerError(folder.pathOf(logPath));
  const workingCopy = isPointer ? undefined : onDisk && withoutPointers(folder, logPath, onDisk, staged);
  const pending = folder.readText(logPath + PENDING);
  const superseded = staged && pending === undefined ? undefined : folder.readText(logPath + SUPERSEDED);
  return { staged, workingCopy, pending, superseded };
}

/** Git is asked for the staged text only if it is not `likely`. */
export async function stateOf(logs: OpenLogs, logPath: string, likely: string): Promise<LogState> {
  const staged = await logs.staged?.read(logPath, likely);
  const state = withFiles(logs.folder, logPath, staged);
  // Another run may have restored the working copy and dropped its pending log between the two reads.
  return isEditedByHand(state) ? withFiles(logs.folder, logPath, staged) : state;
}
