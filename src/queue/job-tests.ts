import { isRecord } from '../config/check-value.js';
import type { Project } from '../config/load-project.js';
import type { Discovery, FactsLocator, FoundTest } from '../discovery/found-test.js';
import { DEFAULT_TOLERANCE } from '../facts/difference.js';
import { findExporters } from '../facts/exporters.js';
import { classesIn } from '../facts/stored-value.js';
import { findFacts } from '../run/find-facts.js';

/** Gives the function that finds a job's test in this checkout. Nothing that a job says is used but as a name. */
export function testFinder({ root, options }: Project, discovery: Discovery): (job: unknown) => FoundTest | undefined {
  const tests = new Map<unknown, FoundTest>(discovery.tests.map((test) => [test.id, test]));
  const { facts } = findFacts(root, options.factsDir);
  const keyOf = (...parts: unknown[]) => JSON.stringify(parts);
  const factsByKey = new Map(facts.map((found) => [keyOf(found.file, found.line, found.fact.uuid), found]));
  const classes = new Set<string>();
  for (const { fact } of facts) classesIn([fact.state, fact.args], classes.add(fact.class));
  const exporters = facts.length > 0 ? findExporters(root, discovery.files, classes) : {};

  return (job) => {
    if (!isRecord(job)) return undefined;
    if (!Array.isArray(job.facts)) return tests.get(job.id);
    const named = job.facts
      .filter(isRecord)
      .flatMap(({ line, uuid }) => factsByKey.get(keyOf(job.file, line, uuid)) ?? []);
    const [first] = named;
    if (!first || named.length < job.facts.length) return undefined;
    const locator: FactsLocator = {
      form: 'facts',
      class: first.fact.class,
      facts: named.map(({ line, fact: { uuid } }) => ({ line, uuid })),
      exporters,
      tolerance: options.tolerance ?? DEFAULT_TOLERANCE,
    };
    return { id: first.file, file: first.file, name: '', line: 1, endLine: 1, locator };
  };
}
