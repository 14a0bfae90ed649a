import { likelyLogFormat } from '../../baselines/format-record.js';
import type { Project } from '../../config/load-project.js';
import { discover } from '../../discovery/discover.js';
import { startExecutor } from '../../execution/local-executor.js';
import type { Ending, Fact } from './fact.js';
import type { Report } from '../../model/report.js';
import { UserError } from '../../model/user-error.js';
import { findFacts, type FoundFact, type FoundFacts } from './find-facts.js';
import { withGlobalSetup } from '../../config/global-setup.js';
import { withoutPatterns } from '../../run/hints.js';
import { runSettingsOf } from '../../run/run-settings.js';
import { runTests } from '../../run/run.js';
import { changeFacts, matchFacts, noMatchError } from './stored-facts.js';
import { verifyFacts, type FactResult } from './verify-facts.js';

export type FactUpdate = FoundFact & { actual: Ending };

/** Every damaged line comes along, since it may be the fact that the filter means. */
export function selectFacts({ root, options }: Project, filter: string | undefined): FoundFacts {
  const all = findFacts(root, options.factsDir);
  const facts = matchFacts(all.facts, filter);
  if (facts.length + all.problems.length > 0) return { ...all, facts };
  if (filter !== undefined && all.facts.length > 0) throw noMatchError(filter);
  throw new UserError(
    `There are no facts in ${options.factsDir}. Record some with watch() and recording(), or set --facts-dir.`,
  );
}

/** A run of the facts alone. */
export function runFacts(project: Project, filter: string | undefined, signal?: AbortSignal): Promise<Report> {
  const { facts, problems } = selectFacts(project, filter);
  // A config file's patterns are meant for tests, and the run would be refused if they matched none.
  return runTests(withoutPatterns(project), [], {
    signal,
    choose: ({ discovery }) => ({ discovery, tests: [], facts, problems, filtered: true }),
  });
}

/** Replays facts, and reports to nobody. */
export async function replayFacts(project: Project, facts: FoundFact[], signal?: AbortSignal): Promise<FactResult[]> {
  const settings = await runSettingsOf(project, likelyLogFormat(project));
  return withGlobalSetup(project, async () => {
    const executor = startExecutor(settings);
    let abort = (): void => undefined;
    const aborted = new Promise<never>((_, reject) => (abort = () => reject(signal?.reason as Error)));
    try {
      const { files } = await discover({ root: project.root, skipDirs: project.options.skipDirs });
      signal?.throwIfAborted();
      signal?.addEventListener('abort', abort);
      return (await Promise.race([Promise.all(verifyFacts(project, executor, facts, files)), aborted])).flat();
    } finally {
      signal?.removeEventListener('abort', abort);
      await executor.close();
    }
  });
}

/** The new ending takes the old one's place in the line, which keeps the diff small. */
function updated({ fact, actual }: FactUpdate): Fact {
  const fields = Object.entries(fact).flatMap((field) =>
    field[0] === 'result' || field[0] === 'error' ? Object.entries(actual) : field[0] === 'async' ? [] : [field],
  );
  return Object.fromEntries(fields) as unknown as Fact;
}

/** Gives those that it updated. */
export function updateFacts({ root }: Project, updates: FactUpdate[]): FactUpdate[] {
  return changeFacts(root, updates, updated);
}
