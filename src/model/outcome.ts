import type { Listing } from './cases.js';
import type { ByteFile } from './attachment.js';
import type { OutcomeFiles } from './outcome-files.js';
import type { ScriptCounts } from './script-counts.js';
import type { Isolation } from './test.js';
import type { Tolerance } from './tolerance.js';

/** Why a test did not run to its end. */
export type Failure = 'threw' | 'did-not-throw' | 'load' | 'timeout' | 'crashed' | 'limit' | 'unawaited' | 'unrecorded';

/** Why a test has no result. */
export type Skip = 'skip' | 'unchanged' | 'bail' | 'dry-run' | 'unreplayable';

/** What the rules came across in one log. */
export interface Replaced {
  /** Times and ports of this run, with their placeholders. A baseline may hold one as data, which is no difference. */
  ofThisRun: Record<string, string>;
  /** The first time that was hidden though the clock never showed it, and the rule that hid it. */
  farTime?: { text: string; rule: string };
}

/** What running a test gave, before any baseline is looked at. */
export type Outcome = {
  /** Where it really ran. Absent if it was not started. */
  isolation?: Isolation;
  /** What a thread lacked, if that is why it ran in a process. */
  movedFor?: string;
  durationMs: number;
  /** Time spent evaluating each package that the project's code imported. */
  packageMs?: Record<string, number>;
  files?: OutcomeFiles;
  /** The stack traces of the errors that samples threw, under `showExceptions`. */
  traces?: string;
  /** A function's cases, if the worker was asked to list them and not to run it. */
  listing?: Listing;
  /** The test's own `tolerance` setting. */
  tolerance?: Tolerance;
  /** The files, modules and variables that it used, as keys of inputs.ts. Absent if it was stopped. */
  inputs?: string[];
  /** Under `coverage`, unless it was stopped from outside. */
  coverage?: ScriptCounts[];
  /** If it ran on another machine: how that differs from `environment.json`, one line for each difference. */
  environment?: string[];
  /** What it wrote to the console, stdout and stderr outside its log. */
  console: string;
  /** Whole sentences that name the test. */
  warnings: string[];
} & (
  | {
      status: 'finished';
      /** With its attached files, as a bundle. */
      log: string;
      byteFiles?: ByteFile[];
      rulesUsed: string[];
      replaced?: Replaced;
      usedCrypto?: boolean;
    }
  | { status: 'unfinished'; log: string; reason: Failure; error: string }
  | { status: 'skipped'; reason: Skip; why?: string }
);

export type Ran = Exclude<Outcome, { status: 'skipped' }>;

export function notStarted(reason: Skip): Outcome {
  return { status: 'skipped', reason, durationMs: 0, console: '', warnings: [] };
}
