import path from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { nearestExisting, realPathOf } from '../model/paths.js';
import { UserError } from '../model/user-error.js';
import { findGit, findWorkTree, inheritedIndex } from './locate.js';
import { missingGitFolder, type WorkTree } from './settings.js';
import { launcherOf, startGit } from './start-git.js';
import { REPOSITORY_VARIABLES } from './variables.js';

/** A git command that keeps running and answers requests. */
export interface Conversation {
  stdin: Writable;
  stdout: Readable;
  /** Resolves when git has exited, to its refusal if it failed. */
  ended: Promise<UserError | undefined>;
}

export interface Repository extends WorkTree {
  /** The real path of the work tree. */
  top: string;
  /** Runs git, by default in the folder that was opened, with literal pathspecs. A failure is a UserError. */
  git(args: string[], options?: { cwd?: string; input?: string | Buffer }): Promise<Buffer>;
  /** Starts git at the top of the work tree. It runs until its input is ended. */
  start(args: string[]): Conversation;
}

const PATHSPEC_VARIABLES = ['GIT_GLOB_PATHSPECS', 'GIT_NOGLOB_PATHSPECS', 'GIT_ICASE_PATHSPECS'];

function environmentFor({ top, gitDir }: WorkTree): NodeJS.ProcessEnv {
  const dropped = new Set([...REPOSITORY_VARIABLES, ...PATHSPEC_VARIABLES]);
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !dropped.has(name))),
    ...(gitDir && { GIT_DIR: gitDir, GIT_WORK_TREE: top }),
    // Git would pass over a damaged .git and answer for a repository further up.
    GIT_CEILING_DIRECTORIES: path.dirname(top),
    GIT_DISCOVERY_ACROSS_FILESYSTEM: '1',
    GIT_LITERAL_PATHSPECS: '1',
  };
}

/** The repository that holds `folder`, which need not exist yet. Undefined if there is none, or git is not installed. */
export async function openRepository(folder: string): Promise<Repository | undefined> {
  const realFolder = realPathOf(folder);
  const workTree = findWorkTree(realFolder);
  const program = workTree && findGit();
  if (!workTree || !program) return undefined;
  const missing = missingGitFolder(workTree);
  if (missing) {
    throw new UserError(
      `${path.join(workTree.top, '.git')} points to ${missing}, which does not exist, so git's index cannot be read. ` +
        "Make that folder available, or set baselines: 'disk' to compare with the logs on disk.",
    );
  }

  const launch = await launcherOf(program);
  const { top } = workTree;
  const env = environmentFor(workTree);
  const start = (args: string[], cwd = top): Conversation => {
    const { stdin, stdout, ended } = startGit(launch, args, cwd, env);
    const refusal = (why?: string) => (why ? new UserError(`git refused to work in ${top}:\n${why}`) : undefined);
    return { stdin, stdout, ended: ended.then(refusal) };
  };

  const repository: Repository = {
    ...workTree,
    async git(args, { cwd = nearestExisting(realFolder), input } = {}) {
      const { stdin, stdout, ended } = start(args, cwd);
      const chunks: Buffer[] = [];
      stdout.on('data', (chunk: Buffer) => chunks.push(chunk));
      stdin.end(input);
      const refusal = await ended;
      if (refusal) throw refusal;
      return Buffer.concat(chunks);
    },
    start,
  };

  if (process.env.GIT_INDEX_FILE) {
    const gitDir = await repository.git(['rev-parse', '--absolute-git-dir'], { cwd: top });
    const index = inheritedIndex(top, gitDir.toString().replace(/\r?\n$/, ''));
    if (index) env.GIT_INDEX_FILE = index;
  }
  return repository;
}
