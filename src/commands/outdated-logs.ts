// Git ignores pending logs, so they outlive a stash, a checkout and a clean. These checks keep them from being accepted.
import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { adapterFileOf, foldPath, isAdapterLog, type LoggedTest } from '../baselines/log-path.js';
import { PENDING } from '../baselines/logs-folder.js';
import type { Project } from '../config/load-project.js';
import { sameLog } from '../diff/compare.js';
import type { LogFormat } from '../log/log-format.js';
import type { Outcome } from '../model/outcome.js';
import { pathWithin } from '../model/paths.js';
import type { Found } from '../model/test.js';
import { findFunctions } from '../run/find-tests.js';
import { leewayOf } from '../run/logged-kind.js';
import { Origins } from '../run/origins.js';
import { outcomesOf } from '../run/outcomes-only.js';
import { recordingIn } from '../run/recordings.js';

interface Log {
  logPath: string;
  text: string;
}

export interface Rerun {
  signal?: AbortSignal;
  /** Called before any test is run again. */
  onRerun?(count: number): void;
}

/** Only another runner knows an adapter's tests, so it is enough that their file is there. */
function hasAdapterFile(root: string, logPath: string): boolean {
  // A name that was cut short cannot be traced back.
  const folder = path.posix.dirname(logPath);
  if (folder.includes('%~')) return true;
  const file = adapterFileOf(folder);
  return ['NFC', 'NFD'].some((form) => existsSync(path.join(root, file.normalize(form))));
}

/** Gives a function that says whether a log's test is gone. */
export function goneIn({ root }: Project, { tests }: Found<LoggedTest>): (logPath: string) => boolean {
  const made = new Set(tests.map(({ logPath }) => foldPath(logPath)));
  return (logPath) => (isAdapterLog(logPath) ? !hasAdapterFile(root, logPath) : !made.has(foldPath(logPath)));
}

const modifiedAt = (file: string): number | undefined => statSync(file, { throwIfNoEntry: false })?.mtimeMs;

/** Why a log may not be accepted, now that its test has run again. Undefined if the test gave the same log. */
function objectionTo(project: Project, { text }: Log, outcome: Outcome) {
  if (outcome.status === 'skipped') return 'its test is now skipped.';
  if (outcome.status === 'unfinished') return 'its test was run again, and did not finish. Mend it first.';
  if (sameLog(text, outcome.log, leewayOf(project.options, outcome))) return undefined;
  return 'it is out of date: its test was run again, and gave another log. Run the test to see that one.';
}

/** By log path, why some of these logs may not be accepted. Runs the tests whose code may have changed since. */
export async function findOutdated(
  project: Project,
  logs: Log[],
  format: LogFormat,
  rerun: Rerun,
): Promise<Map<string, string>> {
  const { root, logsDir } = project;
  const discovery = await findFunctions(project);
  const isGone = goneIn(project, discovery);
  const tests = new Map(discovery.tests.map((test) => [foldPath(test.logPath), test]));
  const sources = discovery.files.filter((file) => pathWithin(logsDir, path.join(root, file)) === undefined);
  const origins = new Origins(project);
  const outdated = new Map<string, string>();
  const doubtful: { log: Log; test: LoggedTest }[] = [];

  for (const log of logs) {
    const { logPath, text } = log;
    const test = tests.get(foldPath(logPath));
    const madeAt = modifiedAt(path.join(logsDir, logPath + PENDING));
    if (isGone(logPath)) {
      outdated.set(logPath, 'its test is gone.');
      continue;
    }
    // A new log with no pending file is a baseline already, which lacks only staging.
    if (madeAt === undefined) continue;
    const code = origins.check(logPath, text);
    // The first release noted nothing, and its pending logs are taken as it would have taken them.
    if (code === 'same' || (code === 'not-noted' && format.version === 1)) continue;
    if (test) {
      doubtful.push({ log, test });
    } else {
      const newer = sources.find((file) => (modifiedAt(path.join(root, file)) ?? 0) > madeAt);
      if (newer === undefined) continue;
      outdated.set(
        logPath,
        `${newer} has changed since, and only its own runner can run that test. Run it again there.`,
      );
    }
  }
  if (doubtful.length === 0) return outdated;

  rerun.onRerun?.(doubtful.length);
  const chosen = doubtful.map(({ test, log }) => ({ ...test, recording: recordingIn(project, log.logPath, log.text) }));
  const outcomes = await outcomesOf(project, chosen, format, rerun.signal ?? new AbortController().signal);
  rerun.signal?.throwIfAborted();
  for (const [at, { log }] of doubtful.entries()) {
    const why = objectionTo(project, log, outcomes[at] as Outcome);
    if (why) outdated.set(log.logPath, why);
  }
  return outdated;
}
