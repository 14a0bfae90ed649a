import type { Runner } from './runner.js';
import { snapshotTests } from './snapshot-tests.js';

export const bun: Runner = {
  name: 'bun',
  packages: ['bun'],
  files: (suite) =>
    snapshotTests(suite, `import { expect, test } from 'bun:test';`, () => 'expect(actual).toMatchSnapshot();'),
  command: ({ workers, record }) => [
    'node_modules/bun/bin/bun.exe',
    'test',
    '--isolate',
    `--parallel=${workers}`,
    ...(record ? ['--update-snapshots'] : []),
  ],
  passed: /^ *(\d+) pass$/m,
};
