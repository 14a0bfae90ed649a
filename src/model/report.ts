import type { Failure, Skip } from './outcome.js';
import type { Isolation } from './test.js';

export type Status = 'passed' | 'new' | 'failed' | 'skipped';

/** One test's verdict. Paths start at the project root and have forward slashes. */
export interface TestReport {
  kind: 'test' | 'fact';
  id: string;
  file: string;
  name: string;
  line: number;
  /** A fact's call, as it would be written. */
  call?: string;
  durationMs: number;
  /** Absent when the entry stands for a place in a file where no test could be found. */
  logFile?: string;
  /** Where it really ran. Absent if it was not started. */
  isolation?: Isolation;
  status: Status;
  reason?: Failure | 'differs' | 'missing' | 'conflict' | 'warning' | Skip;
  /** Why it was skipped, in words, if that is known. */
  skipReason?: string;
  diff?: string;
  error?: string;
  /** For a failure on another machine: how that one differs from environment.json. */
  environment?: string[];
}

/** What, apart from the code, may have made a test fail. */
export interface EnvironmentReport {
  /** Whether there is a usable environment.json to compare with. */
  recorded: boolean;
  /** From the recorded machine to this one, such as `Node 20.20.2 → 24.1.0`. */
  differences: string[];
  /** From package-lock.json to what is installed, such as `marked 12.0.2 → 15.0.0`. */
  lockfile: string[];
}

/** What `UnitTests.run()` resolves to and `--reporter json` prints. Fields and values may be added. */
export interface Report {
  version: 1;
  exitCode: number;
  summary: Record<Status, number>;
  obsolete: string[];
  /** Logs of earlier runs that nobody has accepted. Present only if there are any. */
  unaccepted?: string[];
  warnings: string[];
  /** Present only if a test failed. */
  environment?: EnvironmentReport;
  tests: TestReport[];
  /** Present only under `shard`. Its other fields are for the same version's `merge`. */
  shard?: { index: number; count: number };
}
