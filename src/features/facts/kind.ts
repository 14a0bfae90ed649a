import * as v from 'valibot';
import { jsonOf } from '../../log/decode.js';
import type { Ran } from '../../model/outcome.js';
import type { Comparison, JudgeContext, Kind } from '../../run/feature.js';
import { skipped } from '../../run/judge.js';
import { DEFAULT_TOLERANCE, differencesOf } from './difference.js';
import { findExporters } from './exporters.js';
import { findFacts, type FoundFact } from './find-facts.js';
import type { Replayed } from './replay.js';
import { FACT_STORE } from './store.js';
import { classesIn } from './stored-value.js';

export interface FactLocator {
  uuid: string;
  class: string;
  /** By class, the files that seem to export it. */
  exporters: Record<string, string[]>;
}

const REPLAYED = v.union([
  v.object({ actual: v.looseObject({}), doubt: v.optional(v.string()) }),
  v.object({ unstorable: v.string() }),
]);

/** Undefined for a log that no replay has made: it may come from another machine. */
export function replayedIn({ log }: Ran): Replayed | undefined {
  const json = jsonOf(log);
  return v.is(REPLAYED, json) ? json : undefined;
}

function compare({ fact }: FoundFact, outcome: Ran, { project: { options } }: JudgeContext): Comparison {
  const replayed = replayedIn(outcome);
  if (!replayed) return { status: 'failed', reason: 'crashed', error: 'Its worker gave no result.' };
  if ('unstorable' in replayed) {
    return {
      status: 'failed',
      reason: 'differs',
      error: `It now gives what cannot be stored: ${replayed.unstorable}.`,
    };
  }
  const differences = differencesOf(fact, replayed.actual, options.tolerance ?? DEFAULT_TOLERANCE);
  if (differences.length === 0) return { status: 'passed' };
  if (replayed.doubt)
    return skipped('unreplayable', `${replayed.doubt}, which may be why it differs: ${differences[0]}`);
  return { status: 'failed', reason: 'differs', error: differences.join('\n') };
}

/** A recorded call is a test whose baseline is its own line. */
export const FACT = {
  name: 'fact',
  find({ root, options }, sources) {
    const found = findFacts(root, options.factsDir);
    if (found.tests.length === 0) return found;
    const classes = new Set<string>();
    for (const { fact } of found.tests)
      classesIn([fact.state, fact.args, fact.privateState ?? null], classes.add(fact.class));
    const exporters = findExporters(root, sources, classes);
    for (const test of found.tests) {
      const { uuid, class: owner, module } = test.fact;
      const locator: FactLocator = { uuid, class: owner, exporters };
      Object.assign(test, { group: `${test.file} ${owner} ${module}`, program: 'facts-worker', locator });
    }
    return found;
  },
  compare,
  store: FACT_STORE,
} satisfies Kind<FoundFact>;
