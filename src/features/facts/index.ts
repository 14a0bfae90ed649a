import { flagKeysOf } from '../../options/keys.js';
import type { TestReport } from '../../model/report.js';
import type { Feature } from '../../run/feature.js';
import { commandFor } from '../../run/hints.js';
import { defineFacts } from './command.js';
import { noteFactVerdicts } from './fact-verdicts.js';
import type { FoundFact } from './find-facts.js';
import { FACT } from './kind.js';

export const facts: Feature = {
  kind: FACT,
  commands: defineFacts,
  hooks({ project }) {
    const results: { found: FoundFact; test: TestReport }[] = [];
    return {
      onVerdict({ entry }, test, { isolation }) {
        if (test.kind === FACT.name && isolation) results.push({ found: test as FoundFact, test: entry });
      },
      onEnd({ hints }) {
        noteFactVerdicts(project.root, results);
        if (!results.some(({ test }) => test.reason === 'differs')) return;
        hints.push({
          label: 'Update the facts',
          command: commandFor(project, ['facts', 'update'], flagKeysOf('facts update')),
        });
      },
    };
  },
};
