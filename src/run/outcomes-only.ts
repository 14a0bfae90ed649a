// Runs tests for commands that want their outcomes and no verdicts.
import { withGlobalSetup } from '../config/global-setup.js';
import type { Project } from '../config/load-project.js';
import { oneByOne } from '../execution/executor.js';
import { startExecutor } from '../execution/local-executor.js';
import type { LogFormat } from '../log/log-format.js';
import { unlessAborted } from '../model/abort.js';
import type { Outcome } from '../model/outcome.js';
import type { Test } from '../model/test.js';
import { plainSettingsOf } from './run-settings.js';

/** Runs tests as a run would, set-up and all, and neither judges nor stores what they give. */
export async function outcomesOf(
  project: Project,
  tests: Test[],
  format: LogFormat,
  signal: AbortSignal,
): Promise<Outcome[]> {
  if (tests.length === 0) return [];
  const settings = await plainSettingsOf(project);
  return withGlobalSetup(project, () => {
    const executor = startExecutor(settings);
    const execute = oneByOne(executor, tests);
    return unlessAborted(Promise.all(tests.map((test) => execute(test, format))), signal).finally(() =>
      executor.close(),
    );
  });
}
