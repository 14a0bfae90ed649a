// `command` and `workspace`, for one test.
import { mkdirSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { folderOfJob } from '../scratch.js';
import { checkCall } from './call.js';
import { runCommand } from './command.js';
import type { CreatePrograms } from './open-programs.js';
import { createWorkspace, pathHider, type Workspace } from './workspace.js';

export const createPrograms: CreatePrograms = (test, startingVariables) => {
  const { job } = test.channel;
  const given = folderOfJob(test.settings.scratch, job.id);
  mkdirSync(given, { recursive: true, mode: 0o700 });
  const folder = realpathSync.native(given);
  const base = path.dirname(path.join(test.settings.root, job.tests[0].file));
  const workspaces: Workspace[] = [];
  let count = 0;
  test.inputs.ownFolder = folder;
  test.recorder.hidePaths = pathHider([folder, given]);

  return {
    workspace(files) {
      const root = path.join(folder, ++count === 1 ? 'workspace' : `workspace-${count}`);
      workspaces.push(createWorkspace(root, files, base, test.inputs));
      return root;
    },
    command(program, args, options) {
      const call = test.inputs.unseen(() => checkCall(program, args, options, { base, folder, startingVariables }));
      const workspace = workspaces.find(({ root }) => (call.cwd + path.sep).startsWith(root + path.sep));
      return runCommand(test, call, folder, workspace);
    },
  };
};
