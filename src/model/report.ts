import type { Failure, Isolation } from './outcome.js';
import type { Notes } from './notes.js';
import type { Tolerance } from './tolerance.js';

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
  reason?:
    | Failure
    | 'differs'
    | 'missing'
    | 'conflict'
    | 'warning'
    | 'skip'
    | 'unchanged'
    | 'bail'
    | 'dry-run'
    | 'unreplayable';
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

/** What `merge` needs of a test, beside its entry, to judge it again. */
export interface CarriedOutcome {
  /** The digest of the staged baseline that the log matched, in place of `log`. */
  baseline?: string;
  log?: string;
  console?: string;
  rulesUsed?: string[];
  warnings?: string[];
  why?: string;
  tolerance?: Tolerance;
  notes?: Notes;
}

/** Only `index` and `count` are for other programs. The rest is for the same version's `merge`. */
export interface ShardReport {
  index: number;
  count: number;
  /** `selection` is of all the shards' tests, and `part` of this one's. */
  digests: Record<'sources' | 'options' | 'selection' | 'timings' | 'part', string>;
  /** A report without it is of format 1. */
  logFormat?: number;
  filtered: boolean;
  ci: boolean;
  strict?: boolean;
  tolerance?: Tolerance;
  ignoreLineEndings: boolean;
  outcomes: (CarriedOutcome & { id: string })[];
}

/** What `UnitTests.run()` resolves to and `--reporter json` prints. Fields and values may be added. */
export interface Report {
  version: 1;
  exitCode: number;
  summary: Record<Status, number>;
  obsolete: string[];
  warnings: string[];
  /** Present only if a test failed. */
  environment?: EnvironmentReport;
  tests: TestReport[];
  /** Present only under `shard`. */
  shard?: Pick<ShardReport, 'index' | 'count'>;
}
