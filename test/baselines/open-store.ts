import path from 'node:path';
import type { TestContext } from 'node:test';
import { openBaselines, type Baselines } from '../../src/baselines/store.js';
import { createProject, type Files, type ProjectOptions } from '../project.js';

const RULE = '# ----------------------------------------------------- #\n';
const HEAD = `${RULE}# ------------------ UNITTEST LOG --------------------- #\n${RULE}\n`;

export const logOf = (output: string) =>
  `${HEAD}${RULE}# ------------------ UNITTEST OUTPUT ------------------ #\n${RULE}${output}\n`;
export const UNFINISHED = `${HEAD}${RULE}# ------------------ UNITTEST ERROR ------------------- #\n${RULE}Error: no\n`;

/** The log that `judge` is about, from the project root. */
export const FILE = 'logs/a/t.txt';

/** A throwaway project whose store is opened anew for each step, as by one command after another. */
export function createStore(t: TestContext, files: Files = {}, options: ProjectOptions = {}) {
  const project = createProject(t, files, options);

  async function open<T>(action: (baselines: Baselines) => T | Promise<T>, { logs = 'logs', env = {} } = {}) {
    const outer = process.env;
    process.env = { ...project.env, ...env };
    try {
      const baselines = await openBaselines({ root: project.root, logsDir: path.resolve(project.root, logs) });
      try {
        return await action(baselines);
      } finally {
        await baselines.close();
      }
    } finally {
      process.env = outer;
    }
  }

  const judge = (log: string, { ci = false, logs = 'logs', env = {} } = {}) =>
    open((baselines) => baselines.judge('a/t.txt', { log, finished: log !== UNFINISHED }, { ci }), { logs, env });

  return {
    ...project,
    open,
    judge,
    /** The verdict in a few words, such as `failed differs index`. */
    async verdict(...args: Parameters<typeof judge>) {
      const { status, reason, source } = await judge(...args);
      return [status, reason, source].filter(Boolean).join(' ');
    },
    pending: () => open((baselines) => baselines.pending.list()),
    accept: (...logPaths: string[]) => open((baselines) => baselines.pending.accept(logPaths)),
    commit(contents: Files = {}) {
      project.write(contents);
      project.git('add', '.');
      project.git('commit', '-qm', 'Commit');
    },
  };
}
