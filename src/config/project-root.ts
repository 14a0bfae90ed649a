import { existsSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { foldersUpFrom } from '../model/paths.js';
import { UserError } from '../model/user-error.js';
import { CONFIG_FILE_NAMES } from './config-names.js';

function configNamesIn(folder: string): string[] {
  return CONFIG_FILE_NAMES.filter((name) => existsSync(path.join(folder, name)));
}

export function configFileIn(folder: string): string | undefined {
  const names = configNamesIn(folder);
  if (names.length > 1) throw new UserError(`${folder} has several config files: ${names.join(', ')}. Keep one.`);
  return names[0] && path.join(folder, names[0]);
}

/** The nearest folder up, within the repository, with a config file, else with a package.json, else its top. */
export function findRoot(start: string): string {
  const all = foldersUpFrom(start);
  const top = all.find((folder) => existsSync(path.join(folder, '.git')));
  const folders = top ? all.slice(0, all.indexOf(top) + 1) : all;
  return (
    folders.find((folder) => configNamesIn(folder).length > 0) ??
    folders.find((folder) => existsSync(path.join(folder, 'package.json'))) ??
    top ??
    start
  );
}

export function realRoot(folder: string): string {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) {
    throw new UserError(`The root ${folder} is not a folder. Correct the root option.`);
  }
  return realpathSync.native(folder);
}
