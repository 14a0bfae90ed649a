import type { FoundTest } from '../discovery/found-test.js';
import type { Replaced } from '../log/circumstances.js';
import type { ScriptCounts } from './script-counts.js';
import type { Notes } from './notes.js';
import type { Tolerance } from './tolerance.js';

export type Isolation = 'thread' | 'process';

/** Why a test did not run to its end. */
export type Failure = 'threw' | 'did-not-throw' | 'load' | 'timeout' | 'crashed' | 'limit' | 'unawaited';

/** What running a test gave, before any baseline is looked at. For facts, `log` has a line of JSON for each one replayed. */
export type Outcome = {
  /** Where it really ran. */
  isolation: Isolation;
  /** What a thread lacked, if that is why it ran in a process. */
  movedFor?: string;
  durationMs: number;
  /** Time spent evaluating each package that the project's code imported. */
  packageMs?: Record<string, number>;
  notes?: Notes;
  /** Of the errors that samples threw, under `showExceptions`. */
  traces?: string;
  /** Its own setting. */
  tolerance?: Tolerance;
  /** The keys of what it took from outside. Absent if it was stopped. */
  inputs?: string[];
  /** Under `coverage`, unless it was stopped from outside. */
  coverage?: ScriptCounts[];
  /** Under a queue: how its worker differs from `environment.json`, one line for each difference. */
  environment?: string[];
  /** What it wrote to the console, stdout and stderr outside its log. */
  console: string;
  /** Whole sentences that name the test. */
  warnings: string[];
} & (
  | { status: 'finished'; log: string; rulesUsed: string[]; replaced?: Replaced; usedCrypto?: boolean }
  /** `log` ends in the ERROR banner and `error`. */
  | { status: 'unfinished'; log: string; reason: Failure; error: string }
  | { status: 'skipped'; why?: string }
);

/** Runs tests somewhere. It decides how many run at once, so callers may hand it all of them. */
export interface Executor {
  /** Rejects only when no test can be run, or after `close`. */
  execute(test: FoundTest, onConsole?: (text: string) => void): Promise<Outcome>;
  /** Told early of files, by absolute path, that are new or changed and will probably be run. */
  prepare?(files: string[]): void;
  /** Makes later tests see the project's files as they are now. */
  refresh?(): void;
  /** Ends what still runs, and leaves no process behind. */
  close(): Promise<void>;
}
