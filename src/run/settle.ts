import { recordEnvironment } from '../baselines/environment-record.js';
import { logPathOf } from '../baselines/log-path.js';
import type { Baselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import { logFileOf, type Selection } from './find-tests.js';
import { formatHints } from './hints.js';
import type { Findings } from './progress.js';
import { findRenames } from './renames.js';
import type { Result } from './verdicts.js';

/** Whether every baseline that can be made on this machine has just been made or confirmed. */
function isWholeSuite({ filtered, tests, discovery }: Selection, results: Result[]): boolean {
  return (
    !filtered &&
    tests.length === discovery.tests.length &&
    results.some(({ test }) => test.status === 'passed' || test.status === 'new') &&
    !results.some(({ test }) => test.reason === 'unchanged' || test.reason === 'bail')
  );
}

/** What is done once, when every test has its verdict. A shard leaves it to `merge`. */
export async function settle(
  project: Project,
  baselines: Baselines,
  selection: Selection,
  results: Result[],
): Promise<Findings> {
  const { filtered, shard } = selection;
  if (shard) {
    const outcomes = results.flatMap(({ test, carried }) => (carried ? { id: test.id, ...carried } : []));
    const logFormat = baselines.format.version;
    return { results, notices: baselines.notices, obsolete: [], filtered, shard: { ...shard, logFormat, outcomes } };
  }
  const logPathsOf = (chosen: Result[]) => chosen.map(({ test }) => logPathOf(test));
  const obsolete = baselines.obsolete(selection.discovery);
  const fresh = results.filter(({ isFirstLog }) => isFirstLog);
  const renames = findRenames(project, baselines, logPathsOf(fresh), obsolete);
  const { update } = project.options;
  const accepted = update ? await baselines.accept(logPathsOf(results.filter(({ unstaged }) => unstaged))) : [];
  if (update) for (const result of results) result.unstaged = false;
  const recordWarnings = await recordEnvironment(project, {
    created: logPathsOf(fresh.filter(({ test }) => test.status === 'new')),
    accepted: accepted.length > 0,
    renewed: update && isWholeSuite(selection, results),
  });
  return {
    results,
    notices: [...baselines.notices, ...recordWarnings],
    obsolete: obsolete.map((logPath) => logFileOf(project, logPath)),
    filtered,
    renames,
    hints: selection.tests.length > 0 ? formatHints(project, baselines.record, accepted.length > 0) : [],
  };
}
