// A control is one thing that is put in force around a test. To add one, write its file and name it in list.ts.
import type { Loader } from '../loader/loader.js';
import type { Observed } from '../log/circumstances.js';
import type { StreamName } from '../log/console-lines.js';
import type { Failure } from '../model/outcome.js';
import type { Hidden } from '../model/recording.js';
import type { Literals, Test } from '../model/test.js';
import { UserError } from '../model/user-error.js';
import { shared, type Session } from '../runtime/session.js';
import type { Options, TestSettings, WorkerKey } from '../options/types.js';

export type Undo = () => void;

/** The run's options, as a test gets them. */
export interface ControlSettings extends Pick<Options, WorkerKey> {
  variation?: { clockShiftMs?: number; cpus?: number };
}

/** A running test, which is also the session of its code. */
export interface ControlledTest {
  readonly settings: ControlSettings;
  readonly recorder: {
    capturesConsole: boolean;
    readonly warnings?: Set<string>;
    console(stream: StreamName, text: string): void;
    format(args: unknown[]): string | undefined;
  };
  observed?: Observed;
  /** Its own setting, or else the run's option. */
  readonly timers?: TestSettings['timers'];
  /** Absent in another runner, where a test cannot be stopped. */
  readonly channel?: { stop(ending: { type: 'failed'; reason: Failure; error: string }): never };
}

/** A test in one of our own workers, and not in another runner. */
export interface WorkerTest extends ControlledTest, Pick<Session, 'reserve' | 'attach' | 'onTestEnd'> {
  readonly channel: NonNullable<ControlledTest['channel']> & {
    remark(remarks: { credentials?: Hidden; refusal?: string }): void;
    beforeEnd: { push(listener: (ending: { type: string }) => void): unknown };
    setDeadline(minutes: number): void;
  };
  readonly settings: ControlSettings & { root: string };
  /** What the runner knew of it before it started. */
  readonly sent: Pick<Test, 'file' | 'literals' | 'recording' | 'program'>;
  readonly loader: Loader;
  readonly recorder: Required<ControlledTest['recorder']>;
  readonly inputs: { unseen<T>(work: () => T): T; onWorker?: () => void };
  /** For what is changed while the test runs, and not in one of a control's moments. */
  readonly undos: (Undo | undefined)[];
  /** From now on, what a test changes in this object is put back, as for the globals. */
  keepClean(object: object): void;
}

/** What a test says of itself in `registerUnittest`. */
export type OwnSettings = TestSettings & { logger?: unknown };

export interface Control {
  /** Once in each of our workers, before any module can keep a reference to what this replaces for good. */
  prepare?(settings: ControlSettings): void;
  /** Told each time the project's code gets a package. */
  onPackage?(module: { filename: string; exports: unknown }): void;
  /** For work that has to be awaited, and that no other control may see. */
  beforeControls?(test: WorkerTest): Promise<Undo> | undefined;
  /** Applies the run's options, ahead of the setup files. In another runner it is the only moment, just before the call. */
  beforeImport?(test: ControlledTest): Undo | undefined;
  /** Applies the test's own settings, which are known once its file has run. Called again for each test of a group. */
  beforeCall?(test: ControlledTest, own: OwnSettings): Undo | undefined;
  /** The test has returned and cleaned up. Gives the work that its log still waits for. */
  finishLog?(): Promise<void> | undefined;
  /** The result is printed, and what is logged still counts. */
  afterCall?(): void;
  /** However the test has ended, before the wait for the work that it left. */
  beforeDrain?(): void;
}

/** For a setting that had to be in force before the import, and shows only now that the file has run. */
export function requireLiteral(name: keyof Literals, own: string | boolean | undefined, inForce: unknown): void {
  if (own === undefined || own === inForce) return;
  const written = typeof own === 'string' ? `'${own}'` : own;
  throw new UserError(
    `The setting "${name}" acts before the file is imported, so write it in this file as a literal: { ${name}: ${written} }.`,
  );
}

let wholeProcess: ControlledTest | undefined;

/** For a program that a test runs: it has no session, and yet the controls are to be in force. */
export const controlWholeProcess = (test: ControlledTest): void => void (wholeProcess = test);

/** A value for each test, since those of another runner overlap. `get` gives that of the test whose code is running. */
export function perTest<T>(): { get(): T | undefined; set(test: ControlledTest, value: T | undefined): void } {
  const key = Symbol();
  type Holder = Record<symbol, T | undefined> | undefined;
  return {
    get: () => ((shared.session ?? wholeProcess) as Holder)?.[key],
    set: (test, value) => void Object.assign(test, { [key]: value }),
  };
}
