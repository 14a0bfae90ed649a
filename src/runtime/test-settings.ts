import type { Moment } from '../log/moment.js';
import type { Rule } from '../log/replacements.js';
import type { Tolerance } from '../model/tolerance.js';

/** The second argument of `registerUnittest`. All are in force from the call of the test on. */
export interface TestSettings<Args extends readonly unknown[] = readonly unknown[]> {
  /** Replaces the name of the variable or method. It must be a string literal. */
  name?: string;
  /** Passed to the function under test, after the kwargs. */
  args?: Args;
  seed?: number;
  timeoutMinutes?: number;
  /** True, or the reason. */
  skip?: boolean | string;
  /** The error is the expected output, and returning is a failure. */
  throws?: boolean;
  /** Never runs beside another serial test. */
  serial?: boolean;
  isolation?: 'thread' | 'process';
  /** Makes what it prints part of its log. */
  captureConsole?: boolean;
  tolerance?: Tolerance;
  /** The date at which its clock stands. */
  now?: Moment;
  /** Takes crypto's random values from the seed. */
  seedCrypto?: boolean;
  sortKeys?: boolean;
  /** Sorts its entries, for concurrent work that logs in any order. */
  unordered?: boolean;
  /** Rules, names of rule sets or files, applied before the run's rules. */
  extraReplacements?: string | Rule | readonly (string | Rule)[];
  /** Names of rules to switch off. */
  keep?: string | readonly string[];
}
