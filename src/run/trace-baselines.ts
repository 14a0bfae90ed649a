import type { RunContext, Selection } from './feature.js';
import { refuseSecondBaselines } from './other-baselines.js';
import { findRenames, NO_RENAMES, type Renames } from './renames.js';

/** Before a test starts afresh, looks for a baseline that it has in another project, or had under another name. */
export async function traceBaselines(run: RunContext, selection: Selection): Promise<Renames> {
  const { project } = run;
  if (project.options.dryRun || !selection.tests.some(({ logPath }) => logPath)) return NO_RENAMES;
  const baselines = await run.baselines();
  await refuseSecondBaselines(project, baselines, selection.tests);
  return findRenames(project, baselines, selection);
}
