import type { Runner } from './runner.js';
import { snapshotTests } from './snapshot-tests.js';

const CONFIG = `export default { extensions: { ts: 'module' }, nodeArguments: ['--import=tsx'], workerThreads: false, files: ['cases/*.test.ts'], timeout: '5m' };`;

export const ava: Runner = {
  name: 'ava',
  packages: ['ava', 'tsx'],
  files: (suite) => ({
    ...snapshotTests(suite, `import test from 'ava';`, () => 't.snapshot(actual);', 't'),
    'ava.config.js': CONFIG,
  }),
  command: ({ workers, record }) => [
    process.execPath,
    'node_modules/ava/entrypoints/cli.mjs',
    `--concurrency=${workers}`,
    ...(record ? ['--update-snapshots'] : []),
  ],
  passed: /^ +(\d+) tests? passed/m,
};
