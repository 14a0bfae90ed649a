// Everything that passes between the runner, the host process and its workers (threads, or a process for each test).
import type { FoundTest } from '../discovery/found-test.js';
import type { Observed } from '../log/circumstances.js';
import type { Notes } from '../model/notes.js';
import type { Tolerance } from '../model/tolerance.js';
import type { Batch } from './batch.js';
import type { Failure, Isolation } from '../model/outcome.js';
import type { WorkerSettings } from './run-settings.js';
import type { ScriptCounts } from '../model/script-counts.js';

/** Where and when a test may run. */
export interface Placement {
  isolation: Isolation;
  serial: boolean;
  /** What a thread lacked, if that is why the test is in a process. */
  movedFor?: string;
}

export interface Job extends Placement {
  id: number;
  test: FoundTest;
  /** Goes up when the project's files may have changed. */
  generation: number;
  /** Whether to pass on what it prints, as it runs. */
  isLive?: boolean;
  /** It is in a process because the host died while it was in a thread, perhaps through another test. */
  isSuspect?: boolean;
}

export type Ending =
  | { type: 'finished' }
  | { type: 'skipped'; why?: string }
  | { type: 'failed'; reason: Failure; error: string }
  /** The test has to start again somewhere else. */
  | { type: 'move'; to: Placement };

/** What a test tells the runner beside its log. */
export interface Remarks {
  warnings?: string[];
  /** Its own settings for the rules. */
  rules?: { extraReplacements?: unknown; keep?: unknown };
  /** Of the errors that samples threw, under `showExceptions`. */
  traces?: string;
  tolerance?: Tolerance;
  unordered?: boolean;
  isClockHeld?: boolean;
  /** Absent if it did none of these things. */
  observed?: Observed;
  /** Time spent evaluating each package. */
  packageMs?: Record<string, number>;
  /** Keys of inputs. */
  inputs?: string[];
  coverage?: ScriptCounts[];
}

/** Worker to host. Each leaves the worker as it is made, so that a timeout or a crash loses none. */
export type Frame =
  | { type: PlainKind; value: number; text: string }
  | { type: 'remarks'; remarks: Remarks }
  | { type: 'end'; ending: Ending; durationMs: number };

type PlainKind =
  /** The value is the job's id. */
  | 'begin'
  /** Starts the test's clock, or starts it again. The value is in minutes. */
  | 'clock'
  /** The value is its place in the log. */
  | 'entry'
  | 'console'
  | 'output'
  /** The value is an index into NOTE_MODES. */
  | 'note'
  /** Its inputs are those of the last test in this task that gave any. */
  | 'same-inputs'
  /** Short for the usual `end`. The value is the duration. */
  | 'finish';

export interface ThreadTask {
  batch: Batch;
  journal: SharedArrayBuffer;
}

export interface ProcessTask {
  job: Job;
  settings: WorkerSettings;
}

/** The file descriptor on which a test's process writes its frames. */
export const FRAME_DESCRIPTOR = 3;

/** The one from which it reads its task. Standard input is the null device, as it is for a thread. */
export const TASK_DESCRIPTOR = 4;

/** A test's frames, put together. No rule has been applied yet. */
export interface RawResult extends Remarks {
  /** Tests share long lists of inputs, so each is sent once, and after that only this number. */
  inputsId?: number;
  id: number;
  placement: Placement;
  durationMs: number;
  /** Joined into one, which is quicker to send, unless they are to be sorted. */
  entries: string[];
  output: string;
  notes?: Notes;
  console: string;
  ending: Exclude<Ending, { type: 'move' }>;
}

export type ToHost =
  { type: 'start'; settings: WorkerSettings } | { type: 'prepare'; files: string[] } | { type: 'jobs'; jobs: Job[] };

export type FromHost =
  /** These jobs have gone to threads, so any of them may bring the host down. */
  | { type: 'handed'; ids: number[] }
  | { type: 'results'; results: RawResult[] }
  | { type: 'console'; id: number; text: string };
