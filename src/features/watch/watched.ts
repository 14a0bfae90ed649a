// Which files and folders watch mode watches.
import path from 'node:path';
import type { Project } from '../../config/load-project.js';
import { pathWithin } from '../../model/paths.js';
import type { Watcher } from '../../run/watcher.js';

/** Of the packages, only the record of their install is watched. */
const NEVER_WATCHED = /[\\/](?:\.git(?:[\\/]|$)|node_modules(?:$|[\\/][^.]))|^\/(?:dev|proc|sys)\//;

/** Watches a project's files, and the `inputs` of its tests in hidden folders or outside it, but not the runner's own writes. */
export function watchProject(watcher: Watcher, { root, logsDir }: Project, inputs: string[] = []): void {
  const isOwn = (file: string) => pathWithin(logsDir, file) !== undefined;
  const matters = (file: string) => !isOwn(file) && !/^(?:\.git|node_modules)$/.test(path.basename(file));
  const enters = (folder: string) => matters(folder) && !path.basename(folder).startsWith('.');
  const isInTree = (file: string) => !/(?:^|\/)(?:node_modules|\.[^/]+)\//.test(pathWithin(root, file) ?? '.outside/');
  const others = inputs.filter((file) => !isInTree(file) && !isOwn(file) && !NEVER_WATCHED.test(file));
  // An input may be a folder that a test listed.
  const listed = others.map((folder) => ({ folder, enters: () => false, matters }));
  watcher.follow([{ folder: root, enters, matters }, ...listed], others);
}
