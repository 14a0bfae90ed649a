import { isRecord } from '../../config/check-value.js';
import type { Project } from '../../config/load-project.js';
import type { Discovery, FoundTest } from '../../discovery/found-test.js';
import { findFacts } from '../facts/find-facts.js';
import { factJobs } from '../facts/verify-facts.js';

/** Gives the function that finds a job's test in this checkout. Nothing that a job says is used but as a name. */
export function testFinder(project: Project, discovery: Discovery): (job: unknown) => FoundTest | undefined {
  const tests = new Map<unknown, FoundTest>(discovery.tests.map((test) => [test.id, test]));
  const { facts } = findFacts(project.root, project.options.factsDir);
  const keyOf = (...parts: unknown[]) => JSON.stringify(parts);
  const factsByKey = new Map(facts.map((found) => [keyOf(found.file, found.line, found.fact.uuid), found]));
  const jobOf = factJobs(project, facts, discovery.files);

  return (job) => {
    if (!isRecord(job)) return undefined;
    if (!Array.isArray(job.facts)) return tests.get(job.id);
    const named = job.facts
      .filter(isRecord)
      .flatMap(({ line, uuid }) => factsByKey.get(keyOf(job.file, line, uuid)) ?? []);
    return named.length > 0 && named.length === job.facts.length ? jobOf(named) : undefined;
  };
}
