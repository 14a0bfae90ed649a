import type { Converters } from '../log/log-file.js';
import type { LogFormat } from '../log/log-format.js';
import type { Moment } from '../log/moment.js';
import type { Rule } from '../log/replacements.js';
import type { Isolation } from '../model/test.js';
import type { Verbosity } from '../runtime/verbosity.js';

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
  /** Absolute. */
  setupFiles: string[];
  now: Moment;
  seedCrypto: boolean;
  captureConsole: boolean;
  showExceptions: boolean;
  variation?: Variation;
  coverage?: boolean;
  inspectBrk?: boolean;
}

/** Makes this machine look like another one. */
export interface Variation {
  /** Undefined removes a variable. */
  variables?: Record<string, string | undefined>;
  clockShiftMs?: number;
  cpus?: number;
  /** The path of another Node. */
  node?: string;
}

export interface RunSettings {
  worker: WorkerSettings;
  /** Before `globalSetup`, whose times are of this run too. */
  startedAt: number;
  converters: Converters;
  /** The rules for one test, in order and in that format, given its own `extraReplacements` and `keep`. Throws a UserError on bad ones. */
  rulesFor: (test: { extraReplacements?: unknown; keep?: unknown }, format: LogFormat) => Rule[];
}
