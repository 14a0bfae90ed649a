import { projectEntry } from '../generated-project.js';
import { ava } from '../runners/ava.js';
import { bun } from '../runners/bun.js';
import { difflogtest } from '../runners/difflogtest.js';
import { jest } from '../runners/jest.js';
import { nodeTest } from '../runners/node-test.js';
import { vitest, vitestUnisolated } from '../runners/vitest.js';
import { moduleChain } from '../suites/module-chain.js';
import type { Scenario } from './scenario.js';

export const warm: Scenario = (scaled) => {
  const suite = moduleChain(scaled(100));
  return {
    title: `${suite.testFiles.length} files of 10 tests over a chain of 20 modules, warm caches`,
    entries: [difflogtest, jest, vitest, vitestUnisolated, nodeTest, ava, bun].map((runner) =>
      projectEntry({ suite, runner }),
    ),
  };
};
