import type { Choice } from './cases.js';
import type { Recording } from './recording.js';

export type Isolation = 'thread' | 'process';
export type Timers = 'real' | 'virtual';

/** The settings that act before a test's file is imported, as far as discovery found them written out. */
export interface Literals {
  isolation?: Isolation;
  serial?: boolean;
  dom?: 'jsdom' | 'happy-dom' | false;
  timers?: Timers;
  recordHttp?: boolean;
}

/** One thing that gets one verdict. */
export interface Test {
  /** What reports call it. It also picks the `Kind` that judges it; no other code asks. */
  kind: 'test' | 'fact';
  id: string;
  /** From the project root, with forward slashes. */
  file: string;
  name: string;
  line: number;
  endLine: number;
  /** The name that selects it together with its siblings. Its own name is this, a slash and more. */
  parent?: string;
  /** A function whose cases were not listed in this run. No log that may belong to one of them counts as obsolete. */
  isUnlisted?: boolean;
  /** Its log's name ends in this. The logs of other variants are not obsolete. */
  variant?: string;
  /** For a recorded call: how it would be written. */
  call?: string;
  /** Where its baseline is inside the logs folder. Without one, the test's own file holds its baseline. */
  logPath?: string;
  /** Tests of one group run together, on one evaluation of their modules. */
  group?: string;
  literals?: Literals;
  /** Given to it just before it runs, if it has `recordHttp`. */
  recording?: Recording;
  /** The bundle that runs it in a worker. Without one, it is a registered function. */
  program?: string;
  /** What the worker needs to find it, as plain data. */
  locator?: unknown;
  /** Which of a function's tests it is. `list` asks what they are, and calls nothing. */
  choice?: Choice | 'list';
}

/** How the running module's registrations are matched with the ones that the syntax tree shows. */
export type Locator =
  /** The nth `registerUnittest(...)(fn)` that the file evaluates, out of `total`. */
  | { form: 'function'; index: number; total: number }
  /** The nth decorated method of this name and kind in the file. `classExport` is set for an instance method. */
  | { form: 'method'; method: string; isStatic: boolean; index: number; classExport?: string };

/** A place in a file where no test could be read: a syntax error, or a registration that cannot be followed. */
export interface Problem {
  file: string;
  line: number;
  /** The cause and the remedy. */
  message: string;
  /** It may keep tests in other files from being found, as a wrapper does. */
  reachesOthers?: boolean;
}

/** Everything in the project, whatever the filters are. */
export interface Found<Each = Test> {
  /** In order of kind, file and position. */
  tests: Each[];
  problems: Problem[];
  /** Every file that was looked at, with or without tests. */
  files: string[];
  /** Other files and folders that decide which tests there are, by absolute path. */
  inputs?: string[];
}

/** Tells tests apart even where a copied line gives two the same id. */
export const testKeyOf = ({ id, line }: Pick<Test, 'id' | 'line'>): string => `${id.normalize()}\0${line}`;
