// How the functions that an application imports reach the running test, if there is one.
import type { PrintOptions } from '../log/print-options.js';
import type { WriteMode } from '../model/outcome-files.js';
import type * as Layout from './layout.js';
import type { Level } from './verbosity.js';

/** Lays out one entry of a log. It is called at once, so that values are printed as they are at the call. */
export type Entry = (options: PrintOptions) => string;

/** A place in the log, kept for an entry that is known later. */
export interface Slot {
  fill(entry: Entry): void;
  /** Fills it once the value is printed, with what its promises and bodies hold. */
  fillWith(value: unknown, layOut: (text: string, options: PrintOptions) => string): void;
  /** Told of an error that became a result. */
  caught(error: unknown): void;
  /** The test does not end before this has. */
  waitFor(work: Promise<unknown>): void;
  /** For work that may never end: `giveUp` is called once the test has returned and its samples are in. */
  atReturn(giveUp: () => void): void;
  /** Lays out a part of the entry now. */
  layOut(part: Entry): string;
}

/** The running test's side of `spy` and `mockModule`, which checks their arguments. */
export interface Mocks {
  freeSpy(name: string, fake: unknown): CallableFunction;
  spy(object: unknown, key: unknown, fake: unknown): void;
  /** `callee` is the function that the test's code called. */
  mockModule(specifier: unknown, factory: unknown, callee: CallableFunction): Promise<void> | undefined;
}

export interface CommandResult {
  stdout: string;
  stderr: string;
  /** After a signal it is 128 plus the signal's number, as in a shell. */
  exitCode: number;
}

/** The running test's side of `command` and `workspace`, which checks their arguments. */
export interface Programs {
  command(program: unknown, args: unknown, options: unknown): Promise<CommandResult>;
  workspace(files: unknown): string;
}

/** What the runner offers to the code of the test that is running. */
export interface Session {
  /** Lent to the build for browsers, which has no printer of its own. */
  layout: typeof Layout;
  enableLruCache: boolean;
  /** The test's entries come in any order. */
  isUnordered?: boolean;
  captures(level: Level): boolean;
  log(level: Level, entry: Entry): void;
  /** Undefined while no lines are taken, as during the import. */
  reserve(origin?: 'spied'): Slot | undefined;
  attach(name: unknown, content: unknown, options: unknown): void;
  attachPath(name: unknown, path: unknown, options: unknown): void;
  note(mode: WriteMode, text: Entry): void;
  /** Absent under another runner. */
  programs?(): Programs;
  mocks(): Mocks;
  onTestEnd(fn: () => unknown): void;
  /** Told of each `registerUnittest(options, settings)`; the result is told what that is applied to. */
  register(options: unknown, settings: unknown, callee: CallableFunction): (applied: unknown[]) => void;
}

interface Shared {
  session?: Session;
  /** Facts are being replayed, so nothing is recorded. */
  isReplaying?: boolean;
  logger?: object;
  /** The exports of `difflogtest/facts`. */
  facts?: object;
  random?: { (): number; reseed(seed: number): void };
}

/** Kept on `globalThis`, so that every copy of this package in a process, bundled ones too, works as one. */
export const shared: Shared = /* @__PURE__ */ (() => {
  const key = Symbol.for('difflogtest');
  if (!(key in globalThis)) Object.defineProperty(globalThis, key, { value: {} });
  return Reflect.get(globalThis, key) as Shared;
})();

/** True while a test runs, from before its file is imported. */
export function isUnittestMode(): boolean {
  return shared.session !== undefined;
}
