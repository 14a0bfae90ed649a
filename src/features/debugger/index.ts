import { UserError } from '../../model/user-error.js';
import type { Feature, Selection } from '../../run/feature.js';

function oneTest(selection: Selection): Selection {
  const { problems } = selection;
  const tests = selection.tests.filter(({ program }) => program === undefined);
  const [first] = tests;
  // With no test, the problems say why.
  if (tests.length === 1 || (!first && problems.length > 0)) return selection;
  throw new UserError(
    `--inspect-brk stops in one test, and ${tests.length} are selected. ` +
      `Name one by its id or file:line${first ? `, such as ${first.id}` : ''}.`,
  );
}

export const inspectBrk: Feature = {
  hooks: ({ project: { options } }) => (options.inspectBrk && !options.dryRun ? { narrow: oneTest } : undefined),
};
