// Decides whether the baselines are those in git's index or those on disk.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { openRepository, type Repository } from '../git/repository.js';
import { foldersUpFrom, realPathOf } from '../model/paths.js';
import type { Options } from '../options/types.js';

export interface LogsPlace {
  root: string;
  logsDir: string;
  options?: Partial<Pick<Options, 'baselines'>>;
}

/** The innermost repository decides. A colocated one has both folders. */
function isInJujutsu(folder: string): boolean {
  const has = (at: string, name: string) => existsSync(path.join(at, name));
  const top = foldersUpFrom(folder).find((at) => has(at, '.jj') || has(at, '.git'));
  return top !== undefined && has(top, '.jj');
}

/** Jujutsu commits whatever is on disk and resets git's index, so there the index can hold no baseline. */
export function choosesDisk({ logsDir, options }: LogsPlace): boolean {
  return options?.baselines ? options.baselines === 'disk' : isInJujutsu(realPathOf(logsDir));
}

/** The repository whose index holds the baselines. Undefined if they are on disk. */
export async function repositoryOf(place: LogsPlace): Promise<Repository | undefined> {
  return choosesDisk(place) ? undefined : openRepository(place.logsDir);
}
