import type { Runner } from './runner.js';
import { snapshotTests } from './snapshot-tests.js';

export const jest: Runner = {
  name: 'jest',
  packages: ['jest', '@swc/jest'],
  files: (suite) => ({
    ...snapshotTests(suite, '', () => 'expect(actual).toMatchSnapshot();'),
    'jest.config.json': JSON.stringify({ transform: { '\\.ts$': '@swc/jest' }, watchman: false }),
  }),
  command: ({ workers, record }) => [
    process.execPath,
    'node_modules/jest/bin/jest.js',
    `--maxWorkers=${workers}`,
    record ? '--updateSnapshot' : '--ci',
  ],
  passed: /^Tests: +(\d+) passed/m,
};
