import { renderTestFiles } from '../suites/suite.js';
import type { Runner } from './runner.js';

export const difflogtest: Runner = {
  name: 'difflogtest',
  packages: ['difflogtest'],
  files: (suite) =>
    renderTestFiles(suite, '.ts', ({ imports, tests }) =>
      [
        `import { getLogger, registerUnittest } from 'difflogtest';`,
        imports,
        'const logger = getLogger();',
        ...tests.map(({ name, body }) => `export const ${name} = registerUnittest({ logger })(() => {${body}});\n`),
      ].join('\n'),
    ),
  command: ({ workers, record }) => [
    process.execPath,
    'node_modules/difflogtest/bin/run-unittests.cjs',
    `--workers=${workers}`,
    record ? '--no-ci' : '--ci',
  ],
  passed: /^(\d+) (?:passed|new)/m,
};

export const difflogtestShared: Runner = {
  ...difflogtest,
  name: 'difflogtest-shared',
  files: (suite) => ({
    ...difflogtest.files(suite),
    'difflogtest.config.json': JSON.stringify({ sharedPackages: suite.packages ?? [] }),
  }),
};
