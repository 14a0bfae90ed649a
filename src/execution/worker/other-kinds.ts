// The worker's side of a kind of test other than registered functions.
import type { Loader } from '../../loader/loader.js';
import { nodeRequire } from '../../loader/own-files.js';
import type { Part, SentTest } from '../protocol.js';

export interface Bench {
  root: string;
  loader: Loader;
  /** To be called just before each test's code: starts its timeout, its clock and its seeds again. */
  begin(): void;
  /** To be called once for each test, in order. `output` becomes the log of its outcome as it is. */
  end(ending: Part['ending'], output?: string): void;
}

/** What the bundle that a test names as its `program` exports. An error that it throws fails the test at hand. */
export interface Program {
  run(tests: SentTest[], bench: Bench): Promise<void>;
}

export const loadProgram = (name: string) => nodeRequire(`./${name}.cjs`) as Program;
