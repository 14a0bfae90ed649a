import { logPathOf } from '../baselines/log-path.js';
import { openBaselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import { findTests, logFileOf } from './find-tests.js';

export interface Acceptance {
  /** Log files, from the root. */
  accepted: string[];
  /** The ids of tests whose last run did not finish. */
  refused: string[];
  notices: string[];
}

/** Makes the pending and new logs of the selected tests their baselines, without running anything. */
export async function acceptLogs(project: Project, targets: string[]): Promise<Acceptance> {
  const { tests } = await findTests(project, targets);
  const baselines = await openBaselines({ root: project.root, logsDir: project.logsDir });
  try {
    const kinds = new Map((await baselines.pending()).map(({ logPath, kind }) => [logPath, kind]));
    const logPaths: string[] = [];
    const refused: string[] = [];
    for (const test of tests) {
      const kind = kinds.get(logPathOf(test));
      if (kind === 'unfinished') refused.push(test.id);
      else if (kind) logPaths.push(logPathOf(test));
    }
    if (logPaths.length > 0) await baselines.accept(logPaths);
    return { accepted: logPaths.map((logPath) => logFileOf(project, logPath)), refused, notices: baselines.notices };
  } finally {
    await baselines.close();
  }
}
