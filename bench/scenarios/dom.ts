import { projectEntry } from '../generated-project.js';
import { difflogtest } from '../runners/difflogtest.js';
import { jest } from '../runners/jest.js';
import type { Runner } from '../runners/runner.js';
import { reactComponents } from '../suites/react-components.js';
import type { Scenario } from './scenario.js';

const withFlag = (runner: Runner, flag: string): Runner => ({
  ...runner,
  command: (invocation, suite) => [...runner.command(invocation, suite), flag],
});

export const dom: Scenario = (scaled) => {
  const suite = reactComponents(scaled(20));
  const runners = [withFlag(difflogtest, '--dom=jsdom'), withFlag(jest, '--env=jsdom')];
  return {
    title: `${suite.testFiles.length} files of 10 React component tests in jsdom, warm caches`,
    entries: runners.map((runner) => projectEntry({ suite, runner })),
  };
};
