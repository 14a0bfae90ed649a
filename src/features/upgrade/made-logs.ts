import { logPathOf } from '../../baselines/log-path.js';
import type { Project } from '../../config/load-project.js';
import type { FoundTest } from '../../discovery/found-test.js';
import { startExecutor } from '../../execution/local-executor.js';
import { unlessAborted } from '../../run/execute-tests.js';
import { withGlobalSetup } from '../../config/global-setup.js';
import { runSettingsOf } from '../../run/run-settings.js';
import type { Replaced } from '../../log/circumstances.js';
import type { LogFormat } from '../../log/log-format.js';
import type { Tolerance } from '../../model/tolerance.js';

/** What one run of a test gave. */
export interface MadeLog {
  id: string;
  log: string;
  /** Set if the test did not finish. */
  error?: string;
  tolerance?: Tolerance;
  replaced?: Replaced;
  warnings: string[];
}

/** By log path. A test that was skipped has none. */
export type MadeLogs = Map<string, MadeLog>;

/** Runs tests as a run of its own would, set-up and all, and neither judges nor stores their logs. */
export async function makeLogs(
  project: Project,
  tests: FoundTest[],
  format: LogFormat,
  signal: AbortSignal,
): Promise<MadeLogs> {
  if (tests.length === 0) return new Map();
  const settings = await runSettingsOf(project, format);
  return withGlobalSetup(project, async () => {
    const executor = startExecutor({ ...settings, worker: { ...settings.worker, coverage: false, inspectBrk: false } });
    const running = tests.map(async (test): Promise<[string, MadeLog][]> => {
      const outcome = await executor.execute(test);
      if (outcome.status === 'skipped') return [];
      const { log, tolerance, warnings } = outcome;
      const error = outcome.status === 'unfinished' ? outcome.error : undefined;
      const replaced = outcome.status === 'finished' ? outcome.replaced : undefined;
      return [[logPathOf(test), { id: test.id, log, error, tolerance, replaced, warnings }]];
    });
    try {
      return new Map((await unlessAborted(Promise.all(running), signal)).flat());
    } finally {
      await executor.close();
    }
  });
}
