// Decides when environment.json is written and staged.
import { readIndex, stageFiles, hasNoContent, type IndexEntry } from '../git/index-entries.js';
import { pathWithin, realPathOf } from '../model/paths.js';
import { isUserError } from '../model/user-error.js';
import { repositoryOf, type LogsPlace } from './baselines-place.js';
import { currentEnvironment, ENVIRONMENT_FILE, formatEnvironment, readEnvironment } from './environment.js';
import { foldPath, isLogPath } from './log-path.js';
import { LogsFolder } from './logs-folder.js';

/** What a command has just done to the baselines. */
interface BaselineChanges {
  /** The logs that have a baseline and had none before. */
  created: string[];
  /** It accepted logs, which in a repository stages them. */
  accepted: boolean;
  /** It brought every baseline into line with this machine. */
  renewed: boolean;
}

async function indexOf(place: LogsPlace, logsDir: string) {
  const repository = await repositoryOf(place);
  if (!repository) return undefined;
  const fromTop = pathWithin(repository.top, logsDir) ?? '';
  const prefix = fromTop && `${fromTop}/`;
  const entries = await readIndex(repository, [fromTop]);
  const record: IndexEntry[] = entries.filter(({ path }) => path === prefix + ENVIRONMENT_FILE);
  return {
    files: entries.map(({ path }) => path.slice(prefix.length)),
    hasRecord: record.some((entry) => !hasNoContent(entry)),
    stageRecord: () => stageFiles(repository, [prefix + ENVIRONMENT_FILE], record),
  };
}

/** Writes and stages environment.json where the changes call for it. Returns warnings. */
export async function recordEnvironment(
  project: LogsPlace,
  { created, accepted, renewed }: BaselineChanges,
): Promise<string[]> {
  if (created.length === 0 && !accepted && !renewed) return [];
  const logsDir = realPathOf(project.logsDir);
  const folder = new LogsFolder(logsDir);
  const own = new Set(created.map(foldPath));
  const isOlderLog = (file: string) => isLogPath(file) && !own.has(foldPath(file));

  const { state } = readEnvironment(logsDir);
  const mayBeFirst = state === 'absent' && created.length > 0 && !folder.list().some(isOlderLog);
  if (!renewed && !mayBeFirst && !(accepted && state === 'recorded')) return [];
  const index = await indexOf(project, logsDir);
  if (!renewed && mayBeFirst && (index?.hasRecord || index?.files.some(isOlderLog))) return [];

  try {
    if (renewed || mayBeFirst) folder.write(ENVIRONMENT_FILE, formatEnvironment(currentEnvironment(project.root)));
    if (renewed || (accepted && !index?.hasRecord)) await index?.stageRecord();
    return [];
  } catch (error) {
    // The baselines are in place by this time, and their verdicts stand.
    if (isUserError(error)) return [error.message];
    throw error;
  }
}
