import type { Failure, Isolation } from '../execution/outcome.js';

export type Status = 'passed' | 'new' | 'failed' | 'skipped';

/** One test's verdict. Paths start at the project root and have forward slashes. */
export interface TestReport {
  kind: 'test';
  id: string;
  file: string;
  name: string;
  line: number;
  durationMs: number;
  /** Absent when the entry stands for a place in a file where no test could be found. */
  logFile?: string;
  /** Where it really ran. Absent if it was not started. */
  isolation?: Isolation;
  status: Status;
  reason?: Failure | 'differs' | 'missing' | 'conflict' | 'skip' | 'unchanged' | 'bail' | 'dry-run';
  diff?: string;
  error?: string;
}

/** What `UnitTests.run()` resolves to and `--reporter json` prints. Fields and values may be added. */
export interface Report {
  version: 1;
  exitCode: number;
  summary: Record<Status, number>;
  obsolete: string[];
  warnings: string[];
  tests: TestReport[];
}
