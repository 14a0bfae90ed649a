import { difflogtest } from '../runners/difflogtest.js';
import { jest } from '../runners/jest.js';
import { nodeTest } from '../runners/node-test.js';
import { vitest } from '../runners/vitest.js';
import { moduleChain } from '../suites/module-chain.js';
import type { Scenario } from './scenario.js';

export const warm: Scenario = {
  title: '100 files of 10 tests over a chain of 20 modules, warm caches',
  suite: () => moduleChain(100),
  runners: [difflogtest, jest, vitest, nodeTest],
};
