import path from 'node:path';
import { recordEnvironment } from '../baselines/environment-record.js';
import { keptNotices } from '../baselines/kept-notices.js';
import { logFileOf } from '../baselines/log-path.js';
import { FORMAT_FILE } from '../baselines/logs-folder.js';
import type { Baselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import type { Rename } from '../model/events.js';
import { relativePath } from '../model/paths.js';
import type { Verdict } from '../model/verdict.js';
import type { Findings, Selection } from './feature.js';
import { shellQuote } from './hints.js';
import { problemEntryOf } from './judge.js';
import { Run } from './run.js';
import { coveredLogs, unreadSources } from './unused-logs.js';

/** Whether every baseline that can be made on this machine has just been made or confirmed. */
function isWholeSuite({ filtered, tests, found }: Selection, verdicts: Verdict[]): boolean {
  return (
    !filtered &&
    tests.length === found.tests.length &&
    verdicts.some(({ entry }) => entry.status === 'passed' || entry.status === 'new') &&
    !verdicts.some(({ entry }) => entry.reason === 'unchanged' || entry.reason === 'bail')
  );
}

/** Under `ci`, a baseline that no test used fails the run, unless the user left its test out. */
function judgeUnused(project: Project, baselines: Baselines, selection: Selection) {
  const { ci } = project.options;
  const unused = baselines.unused(selection.found);
  const covered = coveredLogs(selection, unused);
  const unread = unreadSources(project, baselines, selection, covered);
  const obsoleteFails = ci && covered.some(({ unreadSource }) => !unreadSource);
  const obsolete = (obsoleteFails ? covered : unused).filter(({ unreadSource }) => !unreadSource);
  return {
    obsolete: obsolete.map(({ logPath }) => logFileOf(project, logPath)),
    obsoleteFails,
    unchecked: ci ? unread.map(problemEntryOf) : [],
    warnings: ci ? [] : unread.map(({ message }) => message),
  };
}

/** Logs that an earlier run wrote, and that stand in for baselines although nobody has accepted them. */
function unacceptedAmong(project: Project, baselines: Baselines, verdicts: Verdict[]): string[] {
  return verdicts.flatMap(({ entry: { status }, logPath }) =>
    logPath &&
    (status === 'passed' || status === 'skipped') &&
    !baselines.isAccepted(logPath) &&
    baselines.isOnDisk(logPath)
      ? logFileOf(project, logPath)
      : [],
  );
}

/** What is done to the logs folder once, when every test has its verdict. */
export async function finishBaselines(
  run: Run,
  selection: Selection,
  verdicts: Verdict[],
  renames: Rename[],
): Promise<Findings> {
  const findings: Findings = {
    selection,
    verdicts,
    notices: [],
    obsolete: [],
    obsoleteFails: false,
    unchecked: [],
    renames,
    hints: [],
    paragraphs: [],
    more: {},
  };
  if (selection.isPartial) return findings;
  const { project } = run;
  const { update } = project.options;
  const baselines = await run.baselines();
  const logPathsOf = (chosen: Verdict[]) => chosen.flatMap(({ logPath }) => logPath ?? []);
  const { warnings, ...unused } = judgeUnused(project, baselines, selection);
  const fresh = verdicts.filter(({ isFirstLog }) => isFirstLog);
  const accepted = update
    ? await baselines.pending.accept(logPathsOf(verdicts.filter(({ isUnstaged }) => isUnstaged)))
    : [];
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
  const unaccepted = unacceptedAmong(project, baselines, verdicts);
  if (unaccepted.length > 0) findings.more.unaccepted = unaccepted;
  const notices = [...baselines.notices, ...keptNotices(project, accepted), ...recordWarnings, ...warnings];
  return { ...findings, ...unused, notices };
}
