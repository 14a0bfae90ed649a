import { projectEntry } from '../generated-project.js';
import { difflogtest, difflogtestShared } from '../runners/difflogtest.js';
import { jest } from '../runners/jest.js';
import { packageUsers } from '../suites/package-users.js';
import type { Scenario } from './scenario.js';

export const packages: Scenario = (scaled) => {
  const suite = packageUsers(scaled(100));
  return {
    title: `${suite.testFiles.length} files of 10 tests that use zod, lodash and express, warm caches`,
    entries: [difflogtest, difflogtestShared, jest].map((runner) => projectEntry({ suite, runner })),
  };
};
