// Decides where a test with `recordHttp` gets its answers. Only a run, and no other command, may go to the network.
import { filesFolderOf } from '../baselines/attached-files.js';
import { logFileOf } from '../baselines/log-path.js';
import type { Baselines } from '../baselines/store.js';
import type { Project } from '../config/load-project.js';
import { filesIn } from '../log/bundle.js';
import type { Outcome } from '../model/outcome.js';
import { HAR_FILE, REDACTED, type Recording } from '../model/recording.js';
import type { Test } from '../model/test.js';

const logPathIfRecorded = ({ options }: Project, { literals, logPath }: Test) =>
  (literals?.recordHttp ?? options.recordHttp) ? logPath : undefined;

/** The recording among the files of a log. */
export function recordingIn(project: Project, logPath: string, log: string): Recording | undefined {
  const base64 = filesIn(log).get(HAR_FILE)?.toString('base64');
  const file = logFileOf(project, `${filesFolderOf(logPath)}/${HAR_FILE}`);
  return base64 === undefined ? undefined : { mode: 'replay', file, base64 };
}

/** The baseline's. Failing that, a first recording that waits to be accepted, so that it is not paid for twice. */
async function storedRecording(project: Project, baselines: Baselines, logPath: string) {
  return (
    recordingIn(project, logPath, await baselines.baselineText(logPath)) ??
    recordingIn(project, logPath, baselines.latestText(logPath))
  );
}

const UNDER_CI: Recording = {
  mode: 'refuse',
  why: 'none is made under --ci. Run the test without --ci, and commit its log and files.',
};

/** The test as a run starts it. */
async function readyToRecord(project: Project, baselines: Baselines, test: Test): Promise<Test> {
  const logPath = logPathIfRecorded(project, test);
  if (logPath === undefined) return test;
  const { refreshHttp, ci } = project.options;
  const stored = refreshHttp ? undefined : await storedRecording(project, baselines, logPath);
  return { ...test, recording: stored ?? (ci && !refreshHttp ? UNDER_CI : { mode: 'record' }) };
}

function hasRedactedAnswer(base64: string): boolean {
  const { log } = JSON.parse(Buffer.from(base64, 'base64').toString()) as { log: { entries: { response: unknown }[] } };
  return log.entries.some(({ response }) => JSON.stringify(response).includes(REDACTED));
}

const GIVES_STAND_INS = `a replay gives the code ${REDACTED} in place of each credential in an answer`;

/** While it records, the code gets real credentials, and later their stand-ins. So such a test is replayed at once, and that counts. */
export async function executeRecorded(
  project: Project,
  baselines: Baselines,
  test: Test,
  execute: (test: Test) => Promise<Outcome>,
): Promise<Outcome> {
  const ready = await readyToRecord(project, baselines, test);
  const first = await execute(ready);
  if (ready.recording?.mode !== 'record' || first.status !== 'finished' || test.logPath === undefined) return first;
  const recording = recordingIn(project, test.logPath, first.log);
  if (recording?.mode !== 'replay' || !hasRedactedAnswer(recording.base64)) return first;

  const replayed = await execute({ ...test, recording });
  if (replayed.status === 'unfinished') {
    const why = `It passed with the real answers, and failed when they were replayed: ${GIVES_STAND_INS}. If the code checks one or computes with it, replace that step with a fake.`;
    return { ...replayed, error: `${replayed.error}\n${why}` };
  }
  if (replayed.status === 'skipped' || replayed.log === first.log) return replayed;
  const warning = `${test.id} logged something else with the real answers than when they were replayed: ${GIVES_STAND_INS}. Its log is that of the replay.`;
  return { ...replayed, warnings: [...replayed.warnings, warning] };
}

/** The tests as other commands start them. */
export function readyToReplay<Each extends Test>(project: Project, baselines: Baselines, tests: Each[]) {
  return Promise.all(
    tests.map(async (test): Promise<Each> => {
      const logPath = logPathIfRecorded(project, test);
      return logPath === undefined ? test : { ...test, recording: await storedRecording(project, baselines, logPath) };
    }),
  );
}
