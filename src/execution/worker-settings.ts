import type { Converters } from '../log/log-file.js';
import type { LogFormat } from '../log/log-format.js';
import type { Rule } from '../log/replacements.js';
import type { Options, WorkerKey } from '../options/types.js';

/** What a worker needs to know of the run. Plain data, because it crosses process boundaries. */
export interface WorkerSettings extends Pick<Options, WorkerKey> {
  /** The project's real, absolute path. */
  root: string;
  /** Absolute. Set when it has `serializers`: each test imports it anew, so that they see that test's classes. */
  serializersFile?: string;
  /** Absolute. */
  setupFiles: string[];
  variation?: Variation;
}

/** As one host and its workers have them. */
export interface HostSettings extends WorkerSettings {
  /** The folder for its tests' workspaces. */
  scratch: string;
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
