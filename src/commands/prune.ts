import type { Project } from '../config/load-project.js';
import { discover } from '../discovery/discover.js';
import { logFileOf } from '../run/find-tests.js';
import { withBaselines } from './pending-logs.js';

/** Gives the obsolete log files, from the root, and deletes them unless this is a dry run. */
export async function pruneLogs(project: Project): Promise<{ logFiles: string[]; notices: string[] }> {
  const discovery = await discover({ root: project.root, skipDirs: project.options.skipDirs });
  return withBaselines(project, async (baselines) => {
    const logPaths = baselines.obsolete(discovery);
    if (!project.options.dryRun) await baselines.delete(logPaths);
    return { logFiles: logPaths.map((logPath) => logFileOf(project, logPath)), notices: baselines.notices };
  });
}
