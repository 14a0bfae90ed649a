// Remakes the logs of `regtest`, by running the user's command for the other runner.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { recordText } from '../../baselines/format-record.js';
import { ADAPTERS_FOLDER, isLogPath, logFileOf } from '../../baselines/log-path.js';
import { logPathsAmong } from '../../baselines/log-stamps.js';
import { FORMAT_FILE, LogsFolder, PENDING } from '../../baselines/logs-folder.js';
import type { Project } from '../../config/load-project.js';
import { variableOf } from '../../options/keys.js';
import type { LogFormat } from '../../log/log-format.js';
import { UserError } from '../../model/user-error.js';
import type { MadeLog, MadeLogs } from './made-logs.js';

const SHOWN_LINES = 40;

/** Points the adapters at an empty logs folder, where every log is new and so is written as it was made. */
function variablesFor({ root, configFile, overrides }: Project, scratch: string): NodeJS.ProcessEnv {
  return {
    [variableOf('unittestLogsDir')]: scratch,
    [variableOf('ci')]: 'false',
    DIFFLOGTEST_UPDATE: '',
    ...(overrides.root !== undefined && { [variableOf('root')]: root }),
    ...(overrides.config !== undefined && { [variableOf('config')]: configFile }),
  };
}

function logsIn(project: Project, folder: LogsFolder): MadeLogs {
  const logPaths = logPathsAmong(folder.list(`${ADAPTERS_FOLDER}/`)).filter(isLogPath);
  return new Map(
    logPaths.map((logPath): [string, MadeLog] => {
      const pending = folder.readText(logPath + PENDING);
      const log = pending ?? folder.readText(logPath) ?? '';
      const error = pending === undefined ? undefined : 'Its test threw, or gave two different logs in one run.';
      return [logPath, { id: logFileOf(project, logPath), log, error, warnings: [] }];
    }),
  );
}

/** Runs the user's command for the other runners. `failure` is the end of its output, if it did not succeed. */
export async function makeAdapterLogs(
  project: Project,
  [program, ...args]: string[],
  { version }: LogFormat,
  signal: AbortSignal,
): Promise<{ logs: MadeLogs; failure?: string }> {
  if (program === undefined) return { logs: new Map() };
  const { execa } = await import('execa');
  const scratch = mkdtempSync(path.join(tmpdir(), 'difflogtest-upgrade-'));
  try {
    const folder = new LogsFolder(scratch);
    folder.write(FORMAT_FILE, recordText({ version }));
    const env = variablesFor(project, scratch);
    const options = { stdin: 'ignore', all: true, reject: false, cleanup: false, preferLocal: true } as const;
    const result = await execa(program, args, { ...options, env, cancelSignal: signal });
    signal.throwIfAborted();
    if (result.exitCode === undefined && !result.signal) {
      throw new UserError(`Cannot run ${program} (${result.originalMessage ?? ''}). Correct the command after --.`);
    }
    const logs = logsIn(project, folder);
    if (result.failed) return { logs, failure: result.all.split('\n').slice(-SHOWN_LINES).join('\n') };
    if (logs.size > 0) return { logs };
    throw new UserError(
      `${result.escapedCommand} made no log with regtest. Give the command that runs those tests, and see that it ` +
        `passes the variable ${variableOf('unittestLogsDir')} on to them and takes no result from a cache.`,
    );
  } finally {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}
