// Asks workers for the cases of the functions whose cases are known only once their file has run.
import type { LoggedTest } from '../../baselines/log-path.js';
import { withBaselines } from '../../baselines/store.js';
import type { Project } from '../../config/load-project.js';
import type { Executor } from '../../execution/executor.js';
import { hashOf, openCache } from '../../loader/disk-cache.js';
import type { LogFormat } from '../../log/log-format.js';
import { ANYTHING } from '../../model/inputs.js';
import type { Outcome } from '../../model/outcome.js';
import { configInputs, Fingerprints } from '../fingerprints.js';
import { outcomesOf } from '../outcomes-only.js';
import { logSettingsOf } from '../run-settings.js';

/** The workers of a run, which list the cases before they run them. */
export interface Workers {
  executor: Executor;
  format(): Promise<LogFormat>;
  signal?: AbortSignal;
}

interface Remembered {
  outcome: Outcome;
  /** The keys of the inputs that the list was made from. */
  keys: string[];
  /** Empty if the list has to be made again in any case. */
  state: string;
}

async function ask(project: Project, tests: LoggedTest[], workers?: Workers): Promise<Outcome[]> {
  if (tests.length === 0) return [];
  const asked = tests.map((test) => ({ ...test, choice: 'list' as const }));
  const format = await (workers?.format() ?? withBaselines(project, (baselines) => baselines.format));
  const { executor, signal = new AbortController().signal } = workers ?? {};
  if (!executor?.isLocal) return outcomesOf(project, asked, format, signal);
  // The run's own workers would each wait for a debugger, so others are started. `globalSetup` has run already.
  if (project.options.inspectBrk)
    return outcomesOf({ ...project, options: { ...project.options, globalSetup: [] } }, asked, format, signal);
  return (await Promise.all(asked.map((test) => executor.execute([test], format)))).flat();
}

/**
 * A run makes every list anew. Other commands, such as `accept` and `serve`, take the last one while all that it was
 * made from is the same, and so start neither `globalSetup` nor a worker. `inputs` is given the files that were read.
 */
export async function listingsOf(project: Project, tests: LoggedTest[], inputs: string[], workers?: Workers) {
  const cache = openCache(project.root);
  const fingerprints = new Fingerprints(process.env);
  const settings = hashOf(logSettingsOf(project), process.version, process.platform, process.arch);
  const keysOf = (outcome: Outcome) => [...(outcome.inputs ?? [ANYTHING]), ...configInputs()];
  const stateOf = (keys: string[]) => hashOf(settings, fingerprints.stateOf(keys));
  const cacheKeyOf = ({ id, line }: LoggedTest) => `listing ${id} ${line}`;

  const outcomes = new Map<LoggedTest, Outcome>();
  for (const test of workers ? [] : tests) {
    const last = cache.read<Remembered>(cacheKeyOf(test));
    if (last && last.state === stateOf(last.keys)) outcomes.set(test, last.outcome);
  }
  const unknown = tests.filter((test) => !outcomes.has(test));
  for (const [at, outcome] of (await ask(project, unknown, workers)).entries()) {
    const test = unknown[at] as LoggedTest;
    const keys = keysOf(outcome);
    const state = fingerprints.areSure(keys) && outcome.status !== 'unfinished' ? stateOf(keys) : '';
    cache.write(cacheKeyOf(test), { outcome: { ...outcome, inputs: undefined, coverage: undefined }, keys, state });
    for (const file of keys.flatMap((key) => fingerprints.of(key).path ?? [])) inputs.push(file);
    outcomes.set(test, outcome);
  }
  return outcomes;
}
