// The root depends on the folder in which the command starts, so in a workspace two projects can reach one test.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { logFolderOf } from '../baselines/log-path.js';
import type { Baselines } from '../baselines/store.js';
import { loadProject, type Project } from '../config/load-project.js';
import { configFileIn } from '../config/project-root.js';
import { findWorkTree } from '../git/locate.js';
import { ownCommand } from '../model/own-command.js';
import { foldersAbove, foldersUpFrom, relativePath } from '../model/paths.js';
import type { Test } from '../model/test.js';
import { UserError } from '../model/user-error.js';
import { defaultOptions } from '../options/keys.js';
import { shellQuote } from './hints.js';

/** The folders above the root, as far as its repository goes. */
function foldersAround(root: string): string[] {
  const top = findWorkTree(root)?.top;
  const folders = foldersUpFrom(root);
  return folders.slice(1, top === undefined ? undefined : folders.indexOf(top) + 1);
}

/** The logs folder that a run with this root would use, if it exists. */
export async function logsDirAt(root: string, { overrides }: Project): Promise<string | undefined> {
  const { unittestLogsDir } = overrides;
  const values = { root, config: undefined, ...(unittestLogsDir && { unittestLogsDir }) };
  const logsDir = configFileIn(root)
    ? (await loadProject({ place: 'flag', folder: root, values })).logsDir
    : path.resolve(root, unittestLogsDir ?? defaultOptions().unittestLogsDir);
  return existsSync(logsDir) ? logsDir : undefined;
}

function refusal(project: Project, { id, logPath = '' }: Test, root: string, baseline: string): UserError {
  const shown = (file: string) => relativePath(process.cwd(), file) || '.';
  const flags = root.length > project.root.length ? '--recursive' : `--root ${shellQuote(shown(root))}`;
  return new UserError(
    `${id} has its baseline in another project: ${shown(baseline)}. This run would give it a second one.\n` +
      `Check it there with: ${ownCommand(flags)}\n` +
      `Or, to make it this project's, move that log to ${shown(path.join(project.logsDir, logPath))} and stage it, and likewise any others.`,
  );
}

/** Refuses to run a test that has no baseline here, and has one under a root further up or down. */
export async function refuseSecondBaselines(project: Project, baselines: Baselines, tests: Test[]): Promise<void> {
  const logsDirs = new Map<string, string | undefined>();
  let around: string[] | undefined;
  for (const test of tests) {
    if (!test.logPath || baselines.isAccepted(test.logPath)) continue;
    const below = foldersAbove(test.file).map((folder) => path.join(project.root, folder));
    for (const root of [...below, ...(around ??= foldersAround(project.root))]) {
      if (!logsDirs.has(root)) logsDirs.set(root, await logsDirAt(root, project));
      const logsDir = logsDirs.get(root);
      if (logsDir === undefined || logsDir === project.logsDir) continue;
      const file = relativePath(root, path.join(project.root, test.file));
      const baseline = path.join(logsDir, logFolderOf(file), test.logPath.slice(logFolderOf(test.file).length));
      if (existsSync(baseline)) throw refusal(project, test, root, baseline);
    }
  }
}
