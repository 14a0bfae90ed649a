// Everything that passes between the runner, the host process and its workers (threads, or a process for each test).
import type { Observed } from '../log/circumstances.js';
import type { FormatVersion } from '../log/log-format.js';
import type { Listing } from '../model/cases.js';
import type { Attachment } from '../model/attachment.js';
import type { OutcomeFiles } from '../model/outcome-files.js';
import type { Failure, Skip } from '../model/outcome.js';
import type { Hidden } from '../model/recording.js';
import type { ScriptCounts } from '../model/script-counts.js';
import type { Isolation, Test, Timers } from '../model/test.js';
import type { Tolerance } from '../model/tolerance.js';
import type { HostSettings } from './worker-settings.js';

/** Where and when a test may run. */
export interface Placement {
  isolation: Isolation;
  serial: boolean;
  /** The test's own setting, which has to be in force before its file is imported. */
  timers?: Timers;
  /** What a thread lacked, if that is why the test is in a process. */
  movedFor?: string;
}

export type SentTest = Pick<Test, 'file' | 'line' | 'program' | 'locator' | 'choice' | 'literals' | 'recording'>;

export interface Job extends Placement {
  id: number;
  /** One, or those of one group. */
  tests: [SentTest, ...SentTest[]];
  format: FormatVersion;
  /** Goes up when the project's files may have changed. */
  generation: number;
  /** Whether to pass on what it prints, as it runs. */
  isLive?: boolean;
  /** It is in a process because the host died while it was in a thread, perhaps through another test. */
  isSuspect?: boolean;
}

export type Ending =
  | { type: 'finished' }
  | { type: 'skipped'; reason: Skip; why?: string }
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
  listing?: Listing;
  isClockHeld?: boolean;
  /** Found in its HTTP requests and their answers, perhaps after a line that holds one was sent. */
  credentials?: Hidden;
  /** Why a request was stopped. It fails the test, however that ends. */
  refusal?: string;
  /** Absent if it did none of these things. */
  observed?: Observed;
  /** Time spent evaluating each package. */
  packageMs?: Record<string, number>;
  coverage?: ScriptCounts[];
}

/** Worker to host. Each leaves the worker as it is made, so that a timeout or a crash loses none. */
export type Frame =
  | { type: (typeof PLAIN_KINDS)[number]; value: number; text: string }
  | { type: 'attachment'; attachment: Attachment }
  | { type: 'remarks'; remarks: Remarks }
  /** One test of a group has ended, and the next begins. */
  | { type: 'part'; ending: Part['ending']; durationMs: number }
  | { type: 'end'; ending: Ending; durationMs: number };

export const PLAIN_KINDS = [
  /** The value is the job's id. */
  'begin',
  /** The test has this many minutes from now. */
  'deadline',
  /** The value is its place in the log. */
  'entry',
  'console',
  'output',
  /** The value is an index into WRITE_MODES, and the first line of the text is the file's name. */
  'file',
  /** The keys, as JSON. With no text, they are those of the last test in this task that sent any. */
  'inputs',
  /** Short for the usual `end`. The value is the duration. */
  'finish',
] as const;

export interface ProcessTask {
  job: Job;
  settings: HostSettings;
}

/** The file descriptor on which a test's process writes its frames. */
export const FRAME_DESCRIPTOR = 3;

/** The one from which it reads its task. Standard input is the null device, as it is for a thread. */
export const TASK_DESCRIPTOR = 4;

/** What one test of a job gave. No rule has been applied yet. */
export interface Part {
  ending: Exclude<Ending, { type: 'move' }>;
  durationMs: number;
  output: string;
  console: string;
  warnings: string[];
}

/** A job's frames, put together. Its own part is all that came after the last of `parts`. */
export interface RawResult extends Omit<Remarks, 'warnings'>, Part {
  /** Keys of inputs. */
  inputs?: string[];
  /** Tests share long lists of inputs, so each is sent once, and after that only this number. */
  inputsId?: number;
  id: number;
  placement: Placement;
  /** Joined into one, which is quicker to send, unless they are to be sorted. */
  entries: string[];
  files?: OutcomeFiles;
  attachments?: Attachment[];
  parts: Part[];
}

/** `part` is the place in its group of the test that is running, and `ms` how long that has run. */
export interface RunningJob {
  id: number;
  part: number;
  ms: number;
}

export type ToHost =
  | { type: 'start'; settings: HostSettings }
  | { type: 'expect-many' }
  | { type: 'prepare'; files: string[] }
  | { type: 'jobs'; jobs: Job[] }
  /** Asks which jobs are running. */
  | { type: 'running' };

export type FromHost =
  /** These jobs have gone to threads, so any of them may bring the host down. */
  | { type: 'handed'; ids: number[] }
  | { type: 'running'; jobs: RunningJob[] }
  | { type: 'results'; results: RawResult[] }
  | { type: 'console'; id: number; text: string };
