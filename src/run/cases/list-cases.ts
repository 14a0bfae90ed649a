// The step of finding tests that puts a function's cases in its place.
import type { LoggedTest } from '../../baselines/log-path.js';
import type { Project } from '../../config/load-project.js';
import { reachOf } from '../../discovery/targets.js';
import type { Expansion } from '../../model/cases.js';
import type { Found } from '../../model/test.js';
import { messageOf } from '../../model/user-error.js';
import { expand } from './expand.js';
import { listingsOf, type Workers } from './listings.js';

type Registered = LoggedTest & { expansion?: Expansion };

/** What may be used to list the cases that parsing does not show. */
export interface Means {
  workers?: Workers;
  /** No worker is asked about a file that these leave out. */
  targets?: string[];
  /** No worker is asked at all. */
  runsNoCode?: boolean;
}

export async function listCases(project: Project, found: Found<Registered>, means: Means): Promise<Found<LoggedTest>> {
  if (!found.tests.some(({ expansion }) => expansion)) return found;
  const { workers, targets = [], runsNoCode = false } = means;
  const isReached = reachOf(targets, found.files, { root: project.root, cwd: process.cwd() });
  const writtenOf = ({ expansion }: Registered) =>
    expansion?.hasVariant && !runsNoCode ? undefined : expansion?.written;
  const asked = found.tests.filter((test) => test.expansion && !writtenOf(test) && !runsNoCode && isReached(test.file));
  const inputs: string[] = [];
  const outcomes = await listingsOf(project, asked, inputs, workers);
  const problems = [...found.problems];

  const tests = found.tests.flatMap((registered): LoggedTest[] => {
    const { expansion, ...test } = registered;
    if (!expansion) return [test];
    const fail = (why: string) => {
      problems.push({
        file: test.file,
        line: test.line,
        message: `The cases of ${test.name} cannot be listed. ${why}`,
      });
      return [];
    };
    const outcome = outcomes.get(registered);
    if (outcome?.status === 'unfinished') return fail(outcome.error);
    const listing = outcome?.listing ?? writtenOf(registered);
    // It is skipped, or is not to be run.
    if (!listing) return [{ ...test, isUnlisted: true }];
    try {
      return expand(project, test, listing, inputs);
    } catch (error) {
      return fail(messageOf(error));
    }
  });
  return { ...found, tests, problems, inputs };
}
