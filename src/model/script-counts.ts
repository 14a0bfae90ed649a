import type { Profiler } from 'node:inspector';

/** One of the project's modules as V8 runs it: `code`, inside a wrapper. */
export interface ProjectScript {
  file: string;
  source: string;
  code: string;
  map?: string;
  /** Where `code` starts in the script. */
  offset: number;
  /** Of the whole script. */
  length: number;
}

/** How often the parts of one script ran in one test. */
export interface ScriptCounts {
  /** Equal for equal scripts, in any worker. */
  key: string;
  functions: Profiler.FunctionCoverage[];
  /** Each worker gives it once a run. */
  script?: ProjectScript;
}
