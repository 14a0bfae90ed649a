import { notStarted } from '../../model/outcome.js';
import type { Feature, Hooks, RunContext } from '../../run/feature.js';
import { Origins } from '../../run/origins.js';
import { History } from './history.js';

export type { History };

const histories = new WeakMap<RunContext, History>();

/** One for each run. It notes the state of the project when it is first asked for. */
export function historyOf(run: RunContext): History {
  const history = histories.get(run) ?? new History(run.project, run.settings.worker);
  histories.set(run, history);
  return history;
}

/**
 * Notes what each test with a log used, so that `--changed` can skip it while all of that is the same, and
 * `accept` can tell whether its pending log is out of date.
 */
export const changed: Feature = {
  hooks(run) {
    const { options } = run.project;
    if (options.dryRun) return undefined;
    const origins = new Origins(run.project);
    const maySkip = options.changed && !options.coverage && !options.inspectBrk && !options.refreshHttp;
    const skipIfUnchanged: Hooks['aroundTest'] = async ({ id, logPath }, execute) => {
      const baselines = await run.baselines();
      return logPath && historyOf(run).wouldPass(id, () => baselines.versionOf(logPath))
        ? notStarted('unchanged')
        : execute();
    };
    return {
      narrow: (selection) => (historyOf(run), selection),
      aroundTest: maySkip ? skipIfUnchanged : undefined,
      async onVerdict({ entry }, { id, logPath }, outcome) {
        const { isolation, inputs } = outcome;
        if (!logPath || !isolation) return;
        if (entry.status === 'failed' && outcome.status === 'finished' && inputs)
          origins.note(logPath, outcome.log, inputs);
        const baseline = entry.status === 'passed' ? (await run.baselines()).versionOf(logPath) : undefined;
        historyOf(run).record(id, inputs, baseline);
      },
      onEnd: ({ selection }) =>
        historyOf(run).save(selection.found.tests.flatMap(({ id, logPath }) => (logPath ? id : []))),
    };
  },
};
