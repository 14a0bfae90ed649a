import type { Files, Suite } from '../suites/suite.js';

export interface Invocation {
  workers: number;
  /** Write the baselines, rather than check them. */
  record: boolean;
}

export interface Runner {
  name: string;
  /** What to link into the project's node_modules. */
  packages: string[];
  /** The suite's tests in this runner's terms, and its config. */
  files(suite: Suite): Files;
  /** The program and its arguments, run in the project's root. */
  command(invocation: Invocation, suite: Suite): [string, ...string[]];
  /** Its first measured run depends on one that passed. */
  needsPassingRun?: boolean;
  /** Captures from the output the numbers of tests that passed or had no need to run. */
  passed: RegExp;
}
