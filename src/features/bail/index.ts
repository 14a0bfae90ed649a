import { notStarted, type Outcome } from '../../model/outcome.js';
import type { Feature, Hooks } from '../../run/feature.js';

/**
 * Hands out `atOnce` tests, and another with each verdict, so that none starts after a failure. Where their number has no
 * bound, the first failure ends the wait for the rest.
 */
function untilFailure(atOnce: number): Hooks {
  let hasFailed = false;
  let room = atOnce;
  const waiting: (() => void)[] = [];
  let giveUp: (outcome: Outcome) => void;
  const givenUp = new Promise<Outcome>((resolve) => (giveUp = resolve));
  return {
    narrow: (selection) => ((hasFailed = selection.problems.length > 0), selection),
    async aroundTest(_, execute) {
      if (room-- <= 0) await new Promise<void>((start) => waiting.push(start));
      if (hasFailed) return notStarted('bail');
      return atOnce === Infinity ? Promise.race([execute(), givenUp]) : execute();
    },
    onVerdict({ entry }) {
      hasFailed ||= entry.status === 'failed';
      if (hasFailed) giveUp(notStarted('bail'));
      waiting.shift()?.();
    },
  };
}

export const bail: Feature = {
  // A queue's size is not known here.
  hooks: ({ project: { options } }) =>
    options.bail ? untilFailure(options.queue === undefined ? options.workers : Infinity) : undefined,
};
