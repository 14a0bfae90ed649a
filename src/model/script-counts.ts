import type { Profiler } from 'node:inspector';
import type { ProjectScript } from '../loader/units.js';

/** How often the parts of one script ran in one test. */
export interface ScriptCounts {
  /** Equal for equal scripts, in any worker. */
  key: string;
  functions: Profiler.FunctionCoverage[];
  /** Each worker gives it once a run. */
  script?: ProjectScript;
}
