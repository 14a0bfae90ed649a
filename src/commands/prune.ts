import { logFileOf } from '../baselines/log-path.js';
import { withBaselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import { findFunctions } from '../run/find-tests.js';

/** Gives the obsolete log files, from the root, and deletes them unless this is a dry run. */
export async function pruneLogs(project: Project): Promise<{ logFiles: string[]; notices: string[] }> {
  const discovery = await findFunctions(project);
  return withBaselines(project, async (baselines) => {
    const logPaths = baselines.obsolete(discovery);
    if (!project.options.dryRun) await baselines.delete(logPaths);
    return { logFiles: logPaths.map((logPath) => logFileOf(project, logPath)), notices: baselines.notices };
  });
}
