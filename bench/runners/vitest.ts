import type { Runner } from './runner.js';
import { snapshotTests } from './snapshot-tests.js';

export const vitest: Runner = {
  name: 'vitest',
  packages: ['vitest'],
  files: (suite) =>
    snapshotTests(suite, `import { expect, test } from 'vitest';`, () => 'expect(actual).toMatchSnapshot();'),
  command: ({ workers, record }) => [
    process.execPath,
    'node_modules/vitest/vitest.mjs',
    'run',
    `--maxWorkers=${workers}`,
    record ? '--update=all' : '--update=none',
  ],
  passed: /^ +Tests +(\d+) passed/m,
};

export const vitestUnisolated: Runner = {
  ...vitest,
  name: 'vitest-no-isolate',
  command: (invocation, suite) => [...vitest.command(invocation, suite), '--no-isolate'],
};
