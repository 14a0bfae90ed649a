import type { Outcome } from './outcome.js';
import type { Report, TestReport } from './report.js';
import type { Hunk } from './verdict.js';

/** `outcome` and `hunks` can be large: a reporter keeps only what it will print. */
export interface VerdictEvent {
  type: 'verdict';
  test: TestReport;
  outcome?: Outcome;
  hunks?: Hunk[];
  /** What to do about a failure. */
  step?: string;
}

/** A command to suggest, ready for the user's shell. */
export interface Hint {
  label: string;
  command: string;
}

/** A new log that equals an obsolete one. Paths start at the root. */
export interface Rename {
  from: string;
  to: string;
}

export interface EndEvent {
  type: 'end';
  report: Report;
  durationMs: number;
  obsoleteFails: boolean;
  /** What deletes the obsolete logs, if a bare `prune` would not. */
  pruneCommand?: string;
  hints: Hint[];
  renames?: Rename[];
  /** What features have to show, ready to print. */
  paragraphs?: string[];
}

/** A run is `start`, one `verdict` a test in any order, then `end` or `abort`. */
export type RunEvent =
  | { type: 'start'; total: number; dryRun: boolean }
  | VerdictEvent
  | EndEvent
  /** Under `tee`, what a test has just logged or printed. Under `showExceptions`, its samples' traces. */
  | { type: 'console'; id: string; text: string }
  /** A test has run for this long, and goes on. */
  | { type: 'slow'; title: string; ms: number }
  /** `running` has the titles of the tests that an interrupt cut short. */
  | { type: 'abort'; running?: string[] };

export type Reporter = (event: RunEvent) => void;
