import type { LoggedTest } from '../../baselines/log-path.js';
import type { Project } from '../../config/load-project.js';
import type { LogFormat } from '../../log/log-format.js';
import type { ByteFile } from '../../model/attachment.js';
import type { Outcome, Replaced } from '../../model/outcome.js';
import type { Tolerance } from '../../model/tolerance.js';
import { outcomesOf } from '../../run/outcomes-only.js';

/** What one run of a test gave. */
export interface MadeLog {
  id: string;
  log: string;
  /** Set if the test did not finish. */
  error?: string;
  tolerance?: Tolerance;
  byteFiles?: ByteFile[];
  replaced?: Replaced;
  warnings: string[];
}

/** By log path. A test that was skipped has none. */
export type MadeLogs = Map<string, MadeLog>;

export async function makeLogs(
  project: Project,
  tests: LoggedTest[],
  format: LogFormat,
  signal: AbortSignal,
): Promise<MadeLogs> {
  const outcomes = await outcomesOf(project, tests, format, signal);
  return new Map(
    tests.flatMap(({ id, logPath }, at): [string, MadeLog][] => {
      const outcome = outcomes[at] as Outcome;
      return outcome.status === 'skipped' ? [] : [[logPath, { ...outcome, id }]];
    }),
  );
}
