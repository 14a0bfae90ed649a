// Asks workers for the lists that only running a file can tell.
import type { LoggedTest } from '../../baselines/log-path.js';
import { withBaselines } from '../../baselines/store.js';
import type { Project } from '../../config/load-project.js';
import type { Executor } from '../../execution/executor.js';
import { hashOf, openCache } from '../../loader/disk-cache.js';
import { importedFiles } from '../../loader/import-file.js';
import type { LogFormat } from '../../log/log-format.js';
import { keyOf } from '../../model/inputs.js';
import type { Outcome } from '../../model/outcome.js';
import { Fingerprints } from '../fingerprints.js';
import { outcomesOf } from '../outcomes-only.js';
import { logSettingsOf } from '../run-settings.js';

/** What a run lends to the listing. */
export interface Workers {
  executor: Executor;
  format(): Promise<LogFormat>;
  signal?: AbortSignal;
}

interface Remembered {
  outcome: Outcome;
  /** Of its inputs. */
  keys: string[];
  /** Empty if the list has to be made again in any case. */
  state: string;
}

async function ask(project: Project, tests: LoggedTest[], workers?: Workers): Promise<Outcome[]> {
  if (tests.length === 0) return [];
  const asked = tests.map((test) => ({ ...test, choice: 'list' as const }));
  const format = await (workers?.format() ?? withBaselines(project, (baselines) => Promise.resolve(baselines.format)));
  const { executor, signal = new AbortController().signal } = workers ?? {};
  if (!executor?.isLocal) return outcomesOf(project, asked, format, signal);
  // The run's own workers would each wait for a debugger. Its set-up is done.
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
  const keysOf = (outcome: Outcome) => [
    ...(outcome.inputs ?? [keyOf('anything')]),
    ...Array.from(importedFiles, (file) => keyOf('read', file)),
  ];
  const stateOf = (keys: string[]) => hashOf(settings, keys.map((key) => fingerprints.of(key).value).join());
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
    const isSure = keys.every((key) => key !== keyOf('anything') && !fingerprints.of(key).isFresh);
    const state = isSure && outcome.status !== 'unfinished' ? stateOf(keys) : '';
    cache.write(cacheKeyOf(test), { outcome: { ...outcome, inputs: undefined, coverage: undefined }, keys, state });
    for (const file of keys.flatMap((key) => fingerprints.of(key).path ?? [])) inputs.push(file);
    outcomes.set(test, outcome);
  }
  return outcomes;
}
