import type { Tolerance } from '../model/tolerance.js';

/** Some facts of one file, which a worker takes as one test. */
export interface FactsLocator {
  form: 'facts';
  class: string;
  facts: { line: number; uuid: string }[];
  /** By class, the files that seem to export it. */
  exporters: Record<string, string[]>;
  tolerance: Tolerance;
}

/** How the running module's registrations are matched with the ones that the syntax tree shows. */
export type Locator =
  /** The nth `registerUnittest(...)(fn)` that the file evaluates, out of `total`. */
  | { form: 'function'; index: number; total: number }
  /** The nth decorated method of this name and kind in the file. `classExport` is set for an instance method. */
  | { form: 'method'; method: string; isStatic: boolean; index: number; classExport?: string };

/** What a selection can pick. */
export type Selectable = Pick<FoundTest, 'id' | 'file' | 'name' | 'line' | 'endLine'>;

export interface FoundTest {
  /** `<file>:<name>` */
  id: string;
  /** From the project root, with forward slashes. */
  file: string;
  name: string;
  line: number;
  endLine: number;
  locator: Locator | FactsLocator;
  /** Settings written as literals. They place the test before its file is imported. */
  isolation?: 'thread' | 'process';
  serial?: boolean;
}

/** A syntax error, or a registration that cannot be followed. */
export interface Problem {
  file: string;
  line: number;
  /** The cause and the remedy. */
  message: string;
  /** It may keep tests in other files from being found, as a wrapper does. */
  reachesOthers?: boolean;
}

/** Everything in the project, whatever the filters are. */
export interface Discovery<Test = FoundTest> {
  /** In order of file, then of position. */
  tests: Test[];
  problems: Problem[];
  /** Every source file that was looked at, with or without tests. */
  files: string[];
}

export const REGISTER = 'registerUnittest';
