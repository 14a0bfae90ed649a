// A fact that fails leaves no file, so each run notes in the cache what the review page is to show.
import { hashOf, openCache } from '../../loader/disk-cache.js';
import type { TestReport } from '../../model/report.js';
import type { FoundFact } from './find-facts.js';

export const FACT_VERDICTS_KEY = 'fact-verdicts';

type FactVerdict = Pick<TestReport, 'status' | 'error'>;

/** A verdict holds only for the fact as it was then, so `facts update` ends it. */
const keyOf = ({ file, fact }: FoundFact): string => hashOf(file, JSON.stringify(fact));

const readAll = (root: string) => new Map(openCache(root).read<[string, FactVerdict][]>(FACT_VERDICTS_KEY));

export function noteFactVerdicts(root: string, results: { found: FoundFact; test: TestReport }[]): void {
  if (results.length === 0) return;
  const verdicts = readAll(root);
  if (verdicts.size === 0 && results.every(({ test }) => test.status === 'passed')) return;
  for (const { found, test } of results) {
    if (test.status === 'passed') verdicts.delete(keyOf(found));
    else verdicts.set(keyOf(found), { status: test.status, error: test.error });
  }
  openCache(root).write(FACT_VERDICTS_KEY, [...verdicts]);
}

/** Looks up a fact's last verdict, if it failed or was skipped. */
export function readFactVerdicts(root: string): (found: FoundFact) => FactVerdict | undefined {
  const verdicts = readAll(root);
  return (found) => (verdicts.size > 0 ? verdicts.get(keyOf(found)) : undefined);
}
