// How a feature takes part in a run. The core knows features only through these types; src/cli/features.ts lists them.
import type { Command } from 'commander';
import type { UnusedLog } from '../baselines/obsolete.js';
import { Baselines } from '../baselines/store.js';
import type { Layer } from '../config/layer.js';
import type { Project } from '../config/load-project.js';
import type { Executor } from '../execution/executor.js';
import type { RunSettings } from '../execution/worker-settings.js';
import type { EndEvent } from '../model/events.js';
import type { Outcome, Ran } from '../model/outcome.js';
import type { Report, TestReport } from '../model/report.js';
import type { Found, Problem, Test } from '../model/test.js';
import type { Verdict } from '../model/verdict.js';
import type { OpenReporter } from '../reporters/create-reporter.js';
import type { Output } from '../reporters/output.js';

export interface Feature {
  kind?: Kind;
  /** Asked once for each run. */
  hooks?(run: RunContext, features: Feature[]): Hooks | undefined;
  commands?(program: Command, features: Feature[]): void;
  mode?: Mode;
  reporters?: Record<string, (project: Project, features: Feature[], output: Output) => Promise<OpenReporter>>;
}

/** A flag of the main command that makes it do something other than one run. */
export interface Mode {
  flag: string;
  short?: string;
  help: string;
  /** Gives the exit code. `reload` reads the options again, and `footer` is a line to keep in sight. */
  run: (
    project: Project,
    features: Feature[],
    request: Required<RunRequest> & { reload: () => Promise<Project>; flags: Layer; footer?: string },
  ) => Promise<number>;
}

/** In the order in which a run calls them. Those of several features are called in the order of the list. */
export interface Hooks {
  /** Runs the tests in place of new workers on this machine, and sees to `globalSetup` itself. */
  startExecutor?(): Executor | Promise<Executor>;
  /** Chooses among the tests, or changes the order in which they start. */
  narrow?(selection: Selection): Selection;
  /** May hold a test back, or give an outcome without running it. */
  aroundTest?(test: Test, execute: () => Promise<Outcome>): Promise<Outcome>;
  /** Sees a verdict before the reporters do, and may amend it. */
  onVerdict?(verdict: Verdict, test: Test, outcome: Outcome): void | Promise<void>;
  /** Adds to what the run has found, before it is reported. */
  onEnd?(findings: Findings): void | Promise<void>;
}

export interface RunRequest {
  /** The command's positional arguments. */
  targets?: string[];
  signal?: AbortSignal;
}

/** Under `--recursive`, what one project's run takes from the run of them all. */
export interface Outer {
  reporter: OpenReporter;
  select(found: Found): Selection;
}

export interface JudgeContext {
  project: Project;
  baselines(): Promise<Baselines>;
  /** The log is compared, and nothing is written. */
  isReadOnly?: boolean;
  /** The baseline that a test seems to have had under another name, if its log now differs from that. */
  changedFrom?(logPath: string): { logPath: string; text: string } | undefined;
}

/** What a feature sees of a run. */
export interface RunContext extends JudgeContext {
  settings: RunSettings;
}

export interface Selection {
  found: Found;
  tests: Test[];
  problems: Problem[];
  /** The user has left tests out. */
  filtered: boolean;
  /** Picks the unused logs whose tests the filter would select if they existed. Without this, it selects none. */
  covered?: (logs: UnusedLog[]) => UnusedLog[];
  /** The run leaves obsolete logs and environment.json alone: it is a shard, or runs no test. */
  isPartial?: boolean;
}

/** All that a run has to report. Paths start at the root. */
export interface Findings extends Required<Pick<EndEvent, 'renames' | 'hints' | 'paragraphs'>> {
  selection: Selection;
  verdicts: Verdict[];
  /** Warnings that are about no one test. */
  notices: string[];
  obsolete: string[];
  obsoleteFails: boolean;
  /** Failures for the sources whose baselines no test used. */
  unchecked: TestReport[];
  /** Fields of the report that features fill. */
  more: Partial<Report>;
}

/** A sort of test. Its worker's side is the `program` that its tests name. */
export interface Kind<Own extends Test = Test> {
  name: Test['kind'];
  /** `sources` are the project's source files. */
  find?(project: Project, sources: string[]): Found<Own>;
  /** Sets an outcome beside the test's baseline, and makes the writes that go with the result. */
  compare(test: Own, outcome: Ran, context: JudgeContext): Comparison | Promise<Comparison>;
  /** What it keeps outside the logs folder, for whoever shows or deletes that. */
  store?: Store;
}

export interface Comparison
  extends Pick<TestReport, 'status' | 'reason' | 'error' | 'skipReason'>, Partial<Omit<Verdict, 'entry'>> {
  /** Under `update`, its log may become the baseline. */
  isAcceptable?: boolean;
}

export interface Store<Item extends StoredItem = StoredItem> {
  list(project: Project): { items: Item[]; problems: Problem[] };
  /** Saves what deleting them would lose for good. Gives a notice for each file. */
  keepOriginals(project: Project, items: Item[]): Promise<string[]>;
  /** Gives those that it deleted. */
  delete(project: Project, items: Item[]): Item[];
  /** Absolute. What `list` gives changes only with these. */
  placesOf(project: Project): { folders: string[]; files: string[] };
}

export interface StoredItem extends Pick<Test, 'id' | 'file' | 'name'> {
  /** A record is never run. */
  storedAs: 'fact' | 'record';
  /** The branches above it in a tree. */
  path: string[];
  text(): string;
  /** Its last verdict, unless it passed. */
  verdict?: Pick<TestReport, 'status' | 'error'>;
}

export const storesOf = (features: Feature[]): Store[] => features.flatMap(({ kind }) => kind?.store ?? []);
