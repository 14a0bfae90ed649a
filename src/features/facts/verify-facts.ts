import type { Project } from '../../config/load-project.js';
import type { FactsLocator, FoundTest } from '../../discovery/found-test.js';
import type { Executor, Outcome } from '../../model/outcome.js';
import { describeCall } from './capture.js';
import { DEFAULT_TOLERANCE } from './difference.js';
import { findExporters } from './exporters.js';
import type { Replay } from './replay.js';
import { classesIn } from './stored-value.js';
import type { TestReport } from '../../model/report.js';
import type { FoundFact } from './find-facts.js';

export type FactResult = Replay & Pick<Outcome, 'durationMs' | 'isolation' | 'environment'> & { found: FoundFact };

/** Gives the function that makes an executor's job of some facts of one group. Their classes are looked for in `sources`. */
export function factJobs({ root, options }: Project, all: FoundFact[], sources: string[]) {
  const classes = new Set<string>();
  for (const { fact } of all) classesIn([fact.state, fact.args], classes.add(fact.class));
  const exporters = all.length > 0 ? findExporters(root, sources, classes) : {};
  const tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
  return (group: FoundFact[]): FoundTest => {
    const [{ file, fact }] = group as [FoundFact];
    const facts = group.map(({ line, fact: { uuid } }) => ({ line, uuid }));
    const locator: FactsLocator = { form: 'facts', class: fact.class, facts, exporters, tolerance };
    return { id: file, file, name: '', line: 1, endLine: 1, locator };
  };
}

/** A fact that stops its worker fails alone: those after it start again. */
async function replayFile(
  executor: Executor,
  facts: FoundFact[],
  jobOf: ReturnType<typeof factJobs>,
): Promise<FactResult[]> {
  const results: FactResult[] = [];
  while (results.length < facts.length) {
    const left = facts.slice(results.length);
    const outcome = await executor.execute(jobOf(left));
    const lines = outcome.status === 'skipped' ? [] : outcome.log.split('\n').filter(Boolean);
    const replays = lines.slice(0, left.length).map((line) => JSON.parse(line) as Replay & { durationMs: number });
    if (outcome.status !== 'finished' || replays.length < left.length) {
      const { reason = 'crashed', error = 'Its worker gave no result.' } =
        outcome.status === 'unfinished' ? outcome : {};
      const failure = { status: 'failed', reason, error, durationMs: 0 } as (typeof replays)[number];
      if (replays.length === left.length) replays.pop();
      do replays.push(failure);
      while (reason === 'load' && replays.length < left.length);
    }
    const { isolation, environment } = outcome;
    replays.forEach((each, index) =>
      results.push({ ...each, found: left[index] as FoundFact, isolation, environment }),
    );
  }
  return results;
}

/** The facts that one worker replays together, in the order of the report. */
export function groupFacts(facts: FoundFact[]): FoundFact[][] {
  const byFile = new Map<string, FoundFact[]>();
  for (const found of facts) {
    const key = `${found.file} ${found.fact.class} ${found.fact.module}`;
    if (!byFile.get(key)?.push(found)) byFile.set(key, [found]);
  }
  return [...byFile.values()];
}

/** Replays facts in the pool: one promise for each file. `sources` are the files in which to look for the classes. */
export function verifyFacts(
  project: Project,
  executor: Executor,
  facts: FoundFact[],
  sources: string[],
): Promise<FactResult[]>[] {
  const jobOf = factJobs(project, facts, sources);
  return groupFacts(facts).map((group) => replayFile(executor, group, jobOf));
}

/** A fact's entry in the report, before it has a verdict. */
export function factEntry({ id, file, name, line, fact }: FoundFact) {
  return { kind: 'fact', id, file, name, line, call: describeCall(fact), durationMs: 0, logFile: file } as const;
}

export function factReport(result: FactResult): TestReport {
  const entry = {
    ...factEntry(result.found),
    durationMs: result.durationMs,
    isolation: result.isolation,
    status: result.status,
  };
  if (result.status === 'skipped') return { ...entry, reason: 'unreplayable', error: result.why };
  if (result.status !== 'failed') return entry;
  const { reason, error, environment } = result;
  return { ...entry, reason, error, ...(environment?.length ? { environment } : {}) };
}
