import { projectEntry } from '../generated-project.js';
import { difflogtest } from '../runners/difflogtest.js';
import { longLog } from '../suites/long-log.js';
import { moduleChain } from '../suites/module-chain.js';
import type { Suite } from '../suites/suite.js';
import { wideTree } from '../suites/wide-tree.js';
import type { Scenario } from './scenario.js';

/** An amount of work beside ten times as much. */
function tenfold(title: string, amount: number, plan: (amount: number) => { name: string; suite: Suite }): Scenario {
  return (scaled) => ({
    title,
    entries: [1, 10].map((times) => projectEntry({ ...plan(scaled(amount) * times), runner: difflogtest })),
  });
}

export const scale = tenfold('files of 10 tests over a chain of 20 modules', 100, (files) => ({
  name: `${files * 10} tests`,
  suite: moduleChain(files),
}));

export const bigLog = tenfold('one test with a long log', 3000, (kilobytes) => ({
  name: `${kilobytes / 1000} MB`,
  suite: longLog(kilobytes * 1000),
}));

export const bigTree = tenfold('10 tests among source files without tests', 2000, (files) => ({
  name: `${files} files`,
  suite: wideTree(files),
}));
