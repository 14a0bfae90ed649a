import type { Runner } from '../runners/runner.js';
import type { Suite } from '../suites/suite.js';

export interface Scenario {
  title: string;
  suite: () => Suite;
  /** Ratios are relative to the first. */
  runners: Runner[];
}
