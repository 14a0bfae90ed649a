import type { Project } from '../config/load-project.js';
import { oneByOne } from '../execution/executor.js';
import type { Report } from '../model/report.js';
import { conclude } from './conclude.js';
import type { Feature, Findings, Outer, RunRequest } from './feature.js';
import { findTests, kindOf, selectTests } from './find-tests.js';
import { finishBaselines } from './finish-baselines.js';
import { judge } from './judge.js';
import { executeRecorded } from './recordings.js';
import { Run } from './run.js';
import { traceBaselines } from './trace-baselines.js';

/** options → tests → outcomes → verdicts → events → reporters */
export async function runTests(
  project: Project,
  features: Feature[],
  request: RunRequest = {},
  outer?: Outer,
): Promise<Report> {
  const run = await Run.start(project, features, request, outer?.reporter);
  let findings: Findings;
  try {
    const executor = await run.startExecutor();
    const workers = { executor, format: async () => (await run.baselines()).format, signal: run.signal };
    const found = await run.unlessAborted(findTests(project, features, { workers, targets: outer ? [] : run.targets }));
    const selection = run.narrow(outer?.select(found) ?? selectTests(project, found, run.targets));
    const renames = await traceBaselines(run, selection);
    const context = { project, baselines: () => run.baselines(), changedFrom: renames.changedFrom };
    const execute = oneByOne(executor, selection.tests);

    const verdicts = await run.forEachTest(selection, async (test, hasRun) => {
      const outcome = await run.aroundTest(test, async () => {
        const baselines = await run.baselines();
        const onConsole = run.liveOutputOf(test);
        return executeRecorded(project, baselines, test, (ready) => execute(ready, baselines.format, onConsole));
      });
      hasRun();
      await renames.noteOutcome(test, outcome);
      const verdict = judge(kindOf(test, features), test, outcome, context);
      return run.announce(verdict, test, outcome);
    });

    findings = await finishBaselines(run, selection, verdicts, renames.unchanged());
    await run.end(findings);
  } catch (error) {
    await run.breakOff();
    throw error;
  }
  return conclude(run, findings);
}
