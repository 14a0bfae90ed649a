import type { Verbosity } from '../runtime/verbosity.js';
import type { Converters } from '../log/log-file.js';
import type { Moment } from '../log/moment.js';
import type { Serializer } from '../log/printer.js';
import type { Rule } from '../log/replacements.js';
import type { Tolerance } from '../model/tolerance.js';

export type MessageKind =
  | 'passed'
  | 'new'
  | 'failed'
  | 'skipped'
  | 'warning'
  | 'detail'
  | 'added'
  | 'removed'
  | 'addedWord'
  | 'removedWord'
  | 'hunk';

/** Every option, checked and with its default filled in. docs/reference/options.md says what each does. */
export interface Options {
  includeFilePattern: string[];
  excludeFilePattern: string[];
  includeFunctionPattern: string[];
  excludeFunctionPattern: string[];
  root: string | undefined;
  config: string | undefined;
  skipDirs: string[];
  unittestLogsDir: string;
  factsDir: string;
  dryRun: boolean;
  update: boolean;
  changed: boolean;
  bail: boolean;
  shard: string | undefined;
  timings: string | undefined;
  queue: string | undefined;
  runId: string | undefined;
  queueTimeout: number;
  globalSetup: string[];
  diff: boolean;
  tee: boolean;
  showExceptions: boolean;
  coverage: boolean;
  inspectBrk: boolean;
  defaultSeed: number;
  timeoutMinutes: number;
  verbosity: Verbosity;
  enableLruCache: boolean;
  cudaDeterministic: boolean;
  gpus: string[];
  logReplacements: Rule[];
  extraReplacements: (Rule | string)[];
  keep: string[];
  converters: Converters;
  serializers: Serializer[];
  sortKeys: boolean;
  tolerance: Tolerance | undefined;
  ignoreLineEndings: boolean;
  now: Moment;
  seedCrypto: boolean;
  captureConsole: boolean;
  setupFiles: string[];
  workers: number;
  isolation: 'thread' | 'process';
  sharedPackages: string[];
  timezone: string;
  locale: string;
  maxLogMib: number;
  ci: boolean;
  strict: boolean;
  reporter: string[];
  colors: Record<MessageKind, string | string[]>;
  exitCodes: { new: number; fail: number };
}

type PatternKey = `${'include' | 'exclude'}${'File' | 'Function'}Pattern`;

/** The shorter ways to write an option: one item for a list, some of an object's keys. */
interface ShortForms extends Record<PatternKey | 'reporter' | 'globalSetup' | 'setupFiles', string | string[]> {
  gpus: (string | number)[];
  verbosity: Partial<Verbosity>;
  converters: Partial<Converters>;
  colors: Partial<Options['colors']>;
  exitCodes: Partial<Options['exitCodes']>;
}

export type WrittenOptions = Omit<Options, keyof ShortForms> & ShortForms;

/** What a config file exports. */
export type Config = Partial<Omit<WrittenOptions, 'config' | 'shard' | 'dryRun' | 'update' | 'inspectBrk'>>;

/** What `new UnitTests()` takes. Functions cannot reach a worker, so they belong in the config file. */
export type UnitTestsOptions = Partial<Omit<WrittenOptions, 'converters' | 'serializers' | 'inspectBrk'>>;

/** Gives a config file's default export its type. */
export function defineConfig(config: Config): Config {
  return config;
}
