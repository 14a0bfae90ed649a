import type { Verbosity } from '../runtime/verbosity.js';
import type { Converters } from '../text/log-file.js';
import type { Rule } from '../text/replacements.js';
import type { Isolation } from './outcome.js';

/** What a worker needs to know of the run. Plain data, because it crosses process boundaries. */
export interface WorkerSettings {
  /** The project's real, absolute path. */
  root: string;
  /** Absolute. Set when it has `serializers`: each test imports it anew, so that they see that test's classes. */
  serializersFile?: string;
  defaultSeed: number;
  timeoutMinutes: number;
  verbosity: Verbosity;
  enableLruCache: boolean;
  cudaDeterministic: boolean;
  gpus: string[];
  sortKeys: boolean;
  workers: number;
  isolation: Isolation;
  sharedPackages: string[];
  timezone: string;
  locale: string;
  maxLogMib: number;
  coverage?: boolean;
  inspectBrk?: boolean;
}

export interface RunSettings {
  worker: WorkerSettings;
  converters: Converters;
  /** The rules for one test, in order, given its own `extraReplacements` and `keep`. Throws a UserError on bad ones. */
  rulesFor(test: { extraReplacements?: unknown; keep?: unknown }): Rule[];
}
