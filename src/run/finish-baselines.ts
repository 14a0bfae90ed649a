import path from 'node:path';
import { recordEnvironment } from '../baselines/environment-record.js';
import { keptNotices } from '../baselines/kept-notices.js';
import { logFileOf } from '../baselines/log-path.js';
import { FORMAT_FILE } from '../baselines/logs-folder.js';
import { relativePath } from '../discovery/source-files.js';
import type { Verdict } from '../model/verdict.js';
import type { Findings, Selection } from './feature.js';
import { shellQuote } from './hints.js';
import { findRenames } from './renames.js';
import { Run } from './run.js';

/** Whether every baseline that can be made on this machine has just been made or confirmed. */
function isWholeSuite({ filtered, tests, found }: Selection, verdicts: Verdict[]): boolean {
  return (
    !filtered &&
    tests.length === found.tests.length &&
    verdicts.some(({ entry }) => entry.status === 'passed' || entry.status === 'new') &&
    !verdicts.some(({ entry }) => entry.reason === 'unchanged' || entry.reason === 'bail')
  );
}

/** What is done to the logs folder once, when every test has its verdict. */
export async function finishBaselines(run: Run, selection: Selection, verdicts: Verdict[]): Promise<Findings> {
  const findings: Findings = {
    selection,
    verdicts,
    notices: [],
    obsolete: [],
    renames: [],
    hints: [],
    paragraphs: [],
    more: {},
  };
  if (selection.isPartial) return findings;
  const { project } = run;
  const { update } = project.options;
  const baselines = await run.baselines();
  const logPathsOf = (chosen: Verdict[]) => chosen.flatMap(({ logPath }) => logPath ?? []);
  const obsolete = baselines.obsolete(selection.found);
  const fresh = verdicts.filter(({ isFirstLog }) => isFirstLog);
  const renames = findRenames(project, baselines, logPathsOf(fresh), obsolete);
  const accepted = update ? await baselines.accept(logPathsOf(verdicts.filter(({ isUnstaged }) => isUnstaged))) : [];
  if (update || !baselines.hasIndex) for (const verdict of verdicts) verdict.isUnstaged = false;
  const recordWarnings = await recordEnvironment(project, {
    created: logPathsOf(fresh.filter(({ entry }) => entry.status === 'new')),
    accepted: accepted.length > 0,
    renewed: update && isWholeSuite(selection, verdicts),
  });
  if (logPathsOf(verdicts).length > 0 && baselines.record.needsStaging && accepted.length === 0) {
    const file = relativePath(process.cwd(), path.join(project.logsDir, FORMAT_FILE));
    findings.hints.push({ label: 'Stage the record of the log format', command: `git add ${shellQuote(file)}` });
  }
  const notices = [...baselines.notices, ...keptNotices(project, accepted), ...recordWarnings];
  return { ...findings, notices, obsolete: obsolete.map((logPath) => logFileOf(project, logPath)), renames };
}
