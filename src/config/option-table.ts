import { availableParallelism } from 'node:os';
import { LEVELS } from '../runtime/verbosity.js';
import { LogReplacement } from '../log/log-replacement.js';
import type { Options } from './define-config.js';
import { REPORTER_NAMES } from './reporter-names.js';
import {
  BOOLEAN,
  FUNCTION,
  integer,
  listOf,
  LOCALE,
  MOMENT,
  objectOf,
  positive,
  REDIS_URL,
  SHARD,
  text,
  TIME_ZONE,
  TOLERANCE,
} from './shapes.js';
import type { Shape } from './shapes.js';

export type OptionKey = keyof Options;

/** Where an option can be set. */
export type Place = 'flag' | 'constructor' | 'variable' | 'config' | 'personal';

interface OptionSpec<Value = unknown> {
  shape: Shape;
  places: readonly Place[];
  /** Gives a new value each time, because callers change lists in place. */
  default: () => Value;
  /** For a default that depends on the machine or is too long to show. */
  defaultText?: string;
  /** What the flag's value is called in the help. */
  argument?: string;
  /** The flag's one-letter form. */
  short?: string;
  help: string;
}

const PROJECT: Place[] = ['flag', 'constructor', 'variable', 'config'];
const OBJECT: Place[] = ['constructor', 'config'];

const COLORS: Options['colors'] = {
  passed: 'green',
  new: 'cyan',
  failed: ['red', 'bold'],
  skipped: 'yellow',
  warning: 'yellow',
  detail: 'dim',
  added: 'green',
  removed: 'red',
  addedWord: ['green', 'inverse'],
  removedWord: ['red', 'inverse'],
  hunk: 'cyan',
};

function list(argument: string, help: string, item = text(`a ${argument}`)): OptionSpec<string[]> {
  return { shape: listOf(item), places: PROJECT, default: () => [], argument, help };
}

function toggle(value: boolean, help: string): OptionSpec<boolean> {
  return { shape: BOOLEAN, places: PROJECT, default: () => value, help };
}

function scalar<Value>(argument: string, shape: Shape, value: Value, help: string): OptionSpec<Value> {
  return { shape, places: PROJECT, default: () => value, argument, help };
}

/** The one definition of each option. Flags, variables, checks, the help and docs/reference/options.md all come from here. */
export const OPTIONS: { [Key in OptionKey]: OptionSpec<Options[Key]> } = {
  includeFilePattern: list('pattern', 'Take only files whose path has this in it; * stands for any text'),
  excludeFilePattern: list('pattern', 'Leave out files whose path has this in it'),
  includeFunctionPattern: list('pattern', 'Take only tests whose name has this in it'),
  excludeFunctionPattern: list('pattern', 'Leave out tests whose name has this in it'),
  root: {
    ...scalar('folder', text('a folder'), undefined, "The project's root"),
    defaultText: 'the nearest folder up with a config file, else with a package.json',
  },
  config: {
    ...scalar('file', text('a file'), undefined, 'The config file'),
    places: ['flag', 'constructor', 'variable'],
    defaultText: 'difflogtest.config.* in the root',
  },
  skipDirs: {
    ...list('folder', 'Folders not to search: a whole name, or a path from the root'),
    default: () => ['./dist', './build', './coverage'],
  },
  unittestLogsDir: scalar('folder', text('a folder'), 'unittest_logs', 'Where the logs are kept, from the root'),
  factsDir: scalar('folder', text('a folder'), 'facts', 'Where the facts are kept, from the root'),
  dryRun: { ...toggle(false, 'List the selected tests and run nothing'), places: ['flag', 'constructor'] },
  update: {
    ...toggle(false, 'Run, then accept the logs that differ or are new'),
    places: ['flag', 'constructor'],
    short: '-u',
  },
  changed: toggle(false, 'Skip tests that passed, if nothing that they used has changed since'),
  bail: toggle(false, 'Start no more tests after a failure'),
  shard: {
    ...scalar('i/n', SHARD, undefined, 'Run only part i of n of the selected tests and facts'),
    places: ['flag', 'constructor', 'variable'],
  },
  timings: scalar(
    'file',
    text('a file'),
    undefined,
    'An earlier JSON report: balances shards, and starts slow tests first',
  ),
  queue: scalar('url', REDIS_URL, undefined, 'Run the tests on workers that share this Redis'),
  runId: scalar(
    'id',
    text('a name for the run'),
    undefined,
    'The name by which a queued run and its workers find each other',
  ),
  queueTimeout: scalar('seconds', positive(2_000_000), 300, 'How long a queued run waits for Redis or for a worker'),
  globalSetup: list('file', 'A module whose default export runs once before the tests, and may return its teardown'),
  defaultSeed: scalar('n', integer(0, 2 ** 32 - 1), 42, 'The seed of Math.random, unless a test has its own'),
  // A timer cannot wait longer than 2^31 ms, which is 35,791 minutes.
  timeoutMinutes: scalar('n', positive(35_000), 20, 'How long one test may take; fractions are allowed'),
  verbosity: {
    shape: objectOf(LEVELS, BOOLEAN),
    places: OBJECT,
    default: () => ({ debug: false, info: true, success: true, warning: true, error: true }),
    defaultText: 'all but debug',
    help: 'Which of the levels debug, info, success, warning and error are captured',
  },
  enableLruCache: toggle(false, 'Let lruCache() remember results under test'),
  cudaDeterministic: toggle(true, 'Set the variables that make cuBLAS and TensorFlow deterministic'),
  gpus: list('device', 'Run one process at a time on each of these CUDA devices', { type: 'device' }),
  logReplacements: {
    shape: listOf({ type: 'rule' }),
    places: OBJECT,
    default: () => LogReplacement.createDefaults(),
    defaultText: 'the default rules',
    help: 'The whole list of replacement rules',
  },
  extraReplacements: list('set-or-file', 'Rules to apply before the others: a rule set, or a JSON file or module', {
    type: 'rule',
    orName: true,
  }),
  keep: list('rule', 'Switch off the replacement rule of this name', text("a rule's name")),
  converters: {
    shape: objectOf(['pre', 'post'], listOf(FUNCTION)),
    places: ['config'],
    default: () => ({ pre: [], post: [] }),
    defaultText: 'none',
    help: 'Lists of text-to-text functions that run before (pre) and after (post) the rules',
  },
  serializers: {
    shape: listOf({ type: 'object', fields: { test: FUNCTION, print: FUNCTION }, required: true }),
    places: ['config'],
    default: () => [],
    help: 'Pairs of functions, test and print, that print your own types',
  },
  sortKeys: toggle(false, "Print an object's keys in sorted order"),
  tolerance: {
    ...scalar(
      'n',
      TOLERANCE,
      undefined,
      'How far decimal numbers may differ: a relative bound, or { absolute, relative }',
    ),
    defaultText: 'none; for facts 1e-9',
  },
  ignoreLineEndings: toggle(false, 'Ignore spaces and CR at the ends of lines in the logged data'),
  now: scalar<Options['now']>('date', MOMENT, false, "Hold the tests' clock at this date; timers still run"),
  seedCrypto: toggle(false, "Take crypto's random values from the seed"),
  captureConsole: toggle(false, 'Make what tests print part of their logs'),
  setupFiles: list('file', "A module to import before each test's file"),
  workers: {
    shape: integer(1, 1024),
    places: [...PROJECT, 'personal'],
    default: availableParallelism,
    defaultText: 'the number of cores',
    argument: 'n',
    help: 'How many tests run at once',
  },
  isolation: scalar<Options['isolation']>(
    'kind',
    { type: 'choice', choices: ['thread', 'process'] },
    'thread',
    'Where a test runs: in a warm thread, or in a new process',
  ),
  sharedPackages: list('package', 'Packages that hold no state, and so may stay loaded between tests'),
  timezone: scalar('zone', TIME_ZONE, 'UTC', 'The time zone of the tests; "system" leaves it unpinned'),
  locale: scalar('tag', LOCALE, 'en-US', 'The locale of the tests; "system" leaves it unpinned'),
  // V8 holds no string above 512 MiB.
  maxLogMib: scalar('n', positive(400), 64, 'Fail a test whose log grows past this many MiB'),
  ci: {
    shape: BOOLEAN,
    places: PROJECT,
    default: () => !/^(|0|false)$/i.test(process.env.CI ?? ''),
    defaultText: 'on when CI is set, and not to false or 0',
    help: 'Fail on a missing baseline, and on an obsolete one if nothing is filtered',
  },
  strict: toggle(false, 'Fail a test on any warning about it'),
  diff: { ...toggle(true, "Show a failed test's diff"), places: [...PROJECT, 'personal'] },
  tee: toggle(false, 'Show what tests log and print, as they run'),
  coverage: toggle(false, 'Show which code the tests ran, and write coverage/lcov.info'),
  inspectBrk: { ...toggle(false, 'Wait for a debugger, and stop in the one selected test'), places: ['flag'] },
  showExceptions: toggle(false, 'Print the trace of each error that a sample throws'),
  reporter: {
    shape: listOf({ type: 'reporter' }),
    places: [...PROJECT, 'personal'],
    default: () => ['default'],
    argument: 'name[=file]',
    help: `How to report: ${REPORTER_NAMES.join(', ')} or a module`,
  },
  colors: {
    shape: objectOf(Object.keys(COLORS), { type: 'style' }),
    places: [...OBJECT, 'personal'],
    default: () => structuredClone(COLORS),
    defaultText: 'see Colours',
    help: 'The style of each kind of message',
  },
  exitCodes: {
    shape: objectOf(['new', 'fail'], integer(0, 255)),
    places: [...OBJECT, 'personal'],
    default: () => ({ new: 0, fail: 1 }),
    defaultText: 'new 0, fail 1',
    help: 'The exit code of a run that made new logs (new), and of one that failed (fail)',
  },
};

export function keysFor(place: Place): OptionKey[] {
  return (Object.keys(OPTIONS) as OptionKey[]).filter((key) => OPTIONS[key].places.includes(place));
}

export function defaultOptions(): Options {
  return Object.fromEntries(Object.entries(OPTIONS).map(([key, spec]) => [key, spec.default()])) as unknown as Options;
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}

export function variableOf(key: string): string {
  return `DIFFLOGTEST_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

export function describeDefault(key: OptionKey): string {
  const { defaultText, default: make } = OPTIONS[key] as OptionSpec;
  if (defaultText) return defaultText;
  const value = make();
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  return [value].flat().join(', ') || 'none';
}
