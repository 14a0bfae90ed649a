// The one definition of each option of a run and each setting of a test. Their types, checks, flags, variables, help
// and docs/reference/options.md follow from it. To add one, write its row and the code that reads it.
import { availableParallelism } from 'node:os';
import * as v from 'valibot';
import { LogReplacement } from '../log/log-replacement.js';
import { REPORTER_NAMES } from './reporter-names.js';
import { option, setting } from './row.js';
import * as is from './shapes.js';

const PROJECT = ['flag', 'constructor', 'variable', 'config'] as const;
const PERSONAL = [...PROJECT, 'personal'] as const;
const CALLER = ['flag', 'constructor', 'variable'] as const;
const NO_FLAG = ['constructor', 'config'] as const;

const MAKE_LOGS = ['upgrade', 'doctor', 'worker'] as const;
const RUN_CODE = [...MAKE_LOGS, 'facts verify', 'facts update'] as const;
const FIND_LOGS = [...MAKE_LOGS, 'accept', 'prune', 'serve', 'merge', 'facts verify'] as const;
const FIND_FACTS = ['doctor', 'worker', 'serve', 'merge', 'facts verify', 'facts update', 'facts list'] as const;

// The usual uses, whose columns row.ts explains. A row names one, and says where it differs.
const DAILY = { group: 'daily', moment: 'start', places: PROJECT, commands: [], isBesideLogs: true } as const;
const PATTERN = {
  ...DAILY,
  group: 'selection',
  commands: ['accept', 'upgrade', 'doctor'],
  isPattern: true,
  isOneOff: true,
} as const;
const LOCATION = { ...DAILY, group: 'project', commands: [...FIND_LOGS, ...FIND_FACTS] } as const;
// No suggested command repeats these: a queue's URL may hold a password.
const SPREAD = { ...DAILY, group: 'machines', commands: ['facts verify'], isOneOff: true } as const;
const QUEUE = { ...SPREAD, commands: ['facts verify', 'worker'] } as const;
const TEST = { group: 'tests', moment: 'test', places: PROJECT, commands: RUN_CODE } as const;
const LOGGING = { ...TEST, group: 'logs', commands: MAKE_LOGS } as const;
const JUDGING = { ...LOGGING, moment: 'verdict' } as const;
const REPORT = { ...DAILY, group: 'reports', moment: 'report' } as const;

const VERBOSITY = { debug: false, info: true, success: true, warning: true, error: true };
const COLORS = {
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

const keysOf = <Fields extends object>(fields: Fields) => Object.keys(fields) as (keyof Fields & string)[];
const [FILE, FOLDER, PATTERNS] = [is.text('file'), is.text('folder'), is.oneOrMore(is.text('pattern'))];

// prettier-ignore
export const OPTIONS = {
  testNamePattern: option({ ...PATTERN, group: 'daily', places: ['flag'], short: '-t' }, PATTERNS, [],
    'Take only tests whose name matches this regular expression'),
  includeFilePattern: option(PATTERN, PATTERNS, [], 'Take only files whose path has this in it; * stands for any text'),
  excludeFilePattern: option(PATTERN, PATTERNS, [], 'Leave out files whose path has this in it'),
  includeFunctionPattern: option(PATTERN, PATTERNS, [], 'Take only tests whose name has this in it'),
  excludeFunctionPattern: option(PATTERN, PATTERNS, [], 'Leave out tests whose name has this in it'),
  root: option({ ...LOCATION, commands: [...LOCATION.commands, 'init'],
    defaultText: 'the nearest folder up with a config file, else with a package.json' },
    is.orUnset(FOLDER), undefined, "The project's root"),
  config: option({ ...LOCATION, places: CALLER, defaultText: 'difflogtest.config.* in the root' },
    is.orUnset(FILE), undefined, 'The config file'),
  skipDirs: option({ ...LOCATION, commands: [...FIND_LOGS, 'facts update'] }, is.listOf(FOLDER),
    ['./dist', './build', './coverage'], 'Folders not to search: a whole name, or a path from the root'),
  unittestLogsDir: option({ ...LOCATION, commands: [...FIND_LOGS, 'init'] }, FOLDER, 'unittest_logs',
    'Where the logs are kept, from the root'),
  baselines: option({ ...LOCATION, commands: FIND_LOGS, defaultText: 'disk in a Jujutsu repository, else index' },
    is.orUnset(is.named('place', v.picklist(['index', 'disk'], 'index or disk'))), undefined,
    "Where the baselines are: in git's index, or on disk, where a failure writes only the pending log"),
  factsDir: option({ ...LOCATION, commands: FIND_FACTS }, FOLDER, 'facts', 'Where the facts are kept, from the root'),
  dryRun: option({ ...DAILY, places: ['flag', 'constructor'] }, is.BOOLEAN, false,
    'List the selected tests and run nothing'),
  update: option({ ...DAILY, moment: 'verdict', places: ['flag', 'constructor'], short: '-u', isOneOff: true },
    is.BOOLEAN, false, 'Run, then accept the logs that differ or are new'),
  refreshHttp: option({ ...DAILY, places: ['flag', 'constructor'], isOneOff: true }, is.BOOLEAN, false,
    'Make the real requests of tests with recordHttp, and record them again'),
  changed: option({ ...DAILY, isOneOff: true }, is.BOOLEAN, false,
    'Skip tests that passed, if nothing that they used has changed since'),
  bail: option({ ...DAILY, moment: 'verdict' }, is.BOOLEAN, false, 'Start no more tests after a failure'),
  shard: option({ ...SPREAD, places: CALLER }, is.orUnset(is.SHARD), undefined,
    'Run only part i of n of the selected tests and facts'),
  timings: option(SPREAD, is.orUnset(FILE), undefined,
    'An earlier JSON report: balances shards, and starts slow tests first'),
  queue: option(QUEUE, is.orUnset(is.REDIS_URL), undefined, 'Run the tests on workers that share this Redis'),
  runId: option(QUEUE, is.orUnset(is.text('id', 'a name for the run')), undefined,
    'The name by which a queued run and its workers find each other'),
  queueTimeout: option(QUEUE, is.named('seconds', is.positive(2_000_000)), 300,
    'How long a queued run waits for Redis or for a worker'),
  globalSetup: option({ ...TEST, moment: 'start', namesFiles: true }, is.oneOrMore(FILE), [],
    'A file or package whose default export runs once before the tests, and may return its teardown'),
  defaultSeed: option(TEST, is.integer(0, 2 ** 32 - 1), 42, 'The seed of Math.random, unless a test has its own'),
  // A timer cannot wait longer than 2^31 ms, which is 35,791 minutes.
  timeoutMinutes: option(TEST, is.positive(35_000), 20, 'How long one test may take; fractions are allowed'),
  verbosity: option({ ...LOGGING, places: NO_FLAG, defaultText: 'all but debug' },
    is.someOf(keysOf(VERBOSITY), is.BOOLEAN), VERBOSITY,
    'Which of the levels debug, info, success, warning and error are captured'),
  enableLruCache: option(TEST, is.BOOLEAN, false, 'Let lruCache() remember results under test'),
  cudaDeterministic: option(TEST, is.BOOLEAN, true, 'Set the variables that make cuBLAS and TensorFlow deterministic'),
  gpus: option({ ...TEST, isBesideLogs: true }, is.listOf(is.DEVICES), [],
    'Run one process at a time on each of these CUDA devices'),
  logReplacements: option({ ...JUDGING, places: NO_FLAG, defaultText: 'the default rules' }, is.listOf(is.RULE),
    () => LogReplacement.createDefaults(), 'The whole list of replacement rules'),
  extraReplacements: option({ ...JUDGING, namesFiles: true }, is.listOf(is.RULE_OR_NAME), [],
    'Rules to apply before the others: a rule set, or a JSON file or module'),
  keep: option(JUDGING, is.listOf(is.text('rule', "a rule's name")), [],
    'Switch off the replacement rule of this name'),
  // Functions cannot be sent to a worker, so these two belong in the config file.
  converters: option({ ...JUDGING, places: ['config'], defaultText: 'none' },
    is.someOf(['pre', 'post'], is.listOf(is.CONVERTER)), { pre: [], post: [] },
    'Lists of text-to-text functions that run before (pre) and after (post) the rules'),
  serializers: option({ ...LOGGING, moment: 'start', places: ['config'] }, is.listOf(is.SERIALIZER), [],
    'Pairs of functions, test and print, that print your own types'),
  sortKeys: option(LOGGING, is.BOOLEAN, false, "Print an object's keys in sorted order"),
  tolerance: option({ ...JUDGING, commands: RUN_CODE, defaultText: 'none; for facts 1e-9' }, is.orUnset(is.TOLERANCE),
    undefined, 'How far decimal numbers may differ: a relative bound, or { absolute, relative }'),
  ignoreLineEndings: option(JUDGING, is.BOOLEAN, false, 'Ignore spaces and CR at the ends of lines in the logged data'),
  now: option(TEST, is.named('date', is.MOMENT), false, "Hold the tests' clock at this date; timers still run"),
  timers: option(TEST, is.TIMERS, 'real', 'With virtual, the clock jumps to the next timer whenever a test only waits'),
  seedCrypto: option(TEST, is.BOOLEAN, false, "Take crypto's random values from the seed"),
  captureConsole: option(LOGGING, is.BOOLEAN, false, 'Make what tests print part of their logs'),
  dom: option(TEST, is.DOM, false, "Give each test a new window, from the project's jsdom or happy-dom"),
  recordHttp: option(LOGGING, is.BOOLEAN, false, "Log each test's HTTP requests, and answer them from its recording"),
  setupFiles: option({ ...TEST, namesFiles: true }, is.oneOrMore(FILE), [],
    "A file or package to import before each test's file"),
  define: option({ ...TEST, places: NO_FLAG, defaultText: 'none' }, is.DEFINE, {},
    "Build-time constants: each name in the project's code is replaced by its JSON text, or by another name"),
  workers: option({ ...TEST, places: PERSONAL, isBesideLogs: true, defaultText: 'the number of cores' },
    is.integer(1, 1024), availableParallelism, 'How many tests run at once'),
  isolation: option({ ...TEST, isBesideLogs: true }, is.ISOLATION, 'thread',
    'Where a test runs: in a warm thread, or in a new process'),
  sharedPackages: option(TEST, is.listOf(is.text('package')), [],
    'Packages that hold no state, and so may stay loaded between tests'),
  timezone: option(TEST, is.TIME_ZONE, 'UTC', 'The time zone of the tests; "system" leaves it unpinned'),
  locale: option(TEST, is.LOCALE, 'en-US', 'The locale of the tests; "system" leaves it unpinned'),
  // V8 holds no string above 512 MiB.
  maxLogMib: option(TEST, is.positive(400), 64, 'Fail a test whose log grows past this many MiB'),
  ci: option({ ...DAILY, moment: 'verdict', commands: ['merge'], defaultText: 'on when CI is set, and not to false or 0' },
    is.BOOLEAN, () => !/^(|0|false)$/i.test(process.env.CI ?? ''),
    'Fail on a missing baseline, and on one that no test used unless its test is filtered out'),
  strict: option({ ...JUDGING, commands: ['doctor', 'worker'] }, is.BOOLEAN, false,
    'Fail a test on any warning about it'),
  diff: option({ ...REPORT, places: PERSONAL, commands: ['merge'] }, is.BOOLEAN, true, "Show a failed test's diff"),
  tee: option({ ...DAILY, moment: 'report' }, is.BOOLEAN, false, 'Show what tests log and print, as they run'),
  coverage: option({ ...DAILY, moment: 'test' }, is.BOOLEAN, false,
    'Show which code the tests ran, and write coverage/lcov.info'),
  inspectBrk: option({ ...DAILY, moment: 'test', places: ['flag'] }, is.BOOLEAN, false,
    'Wait for a debugger, and stop in the one selected test'),
  showExceptions: option({ ...REPORT, moment: 'test' }, is.BOOLEAN, false,
    'Print the trace of each error that a sample throws'),
  reporter: option({ ...REPORT, places: PERSONAL, commands: ['merge', 'doctor', 'facts verify'], isOneOff: true },
    is.oneOrMore(is.named('name[=file]', is.REPORTER)), ['default'],
    `How to report: ${REPORTER_NAMES.join(', ')} or a module`),
  colors: option({ ...REPORT, places: [...NO_FLAG, 'personal'], defaultText: 'see Colours' },
    is.someOf(keysOf(COLORS), is.STYLE), COLORS, 'The style of each kind of message'),
  exitCodes: option({ ...REPORT, places: [...NO_FLAG, 'personal'], defaultText: 'new 0, fail 1' },
    is.someOf(['new', 'fail'], is.integer(0, 255)), { new: 0, fail: 1 },
    'The exit code of a run that made new logs (new), and of one that failed (fail)'),
};

/** A row's comment is its meaning, in editors and in the reference. */
export const SETTINGS = {
  /** Replaces the name of the variable or method. It must be a string literal. */
  name: setting(v.string('a string'), 'discovery'),
  /** Passed to the function under test, after the kwargs. */
  args: setting(v.custom<readonly unknown[]>(Array.isArray, 'a list')),
  /** Makes a test of each entry, which is its last argument: an object, a list, or a function that gives one. */
  cases: setting(
    v.custom<object>((value) => Object(value) === value, 'an object, a list, or a function that gives one'),
  ),
  /** Makes a test of each file that this glob matches, from the folder of the source file. */
  fixtures: setting(is.text('glob')),
  /** Keeps a baseline for each value that this takes, such as `process.platform`. */
  variant: setting(v.union([v.string(), v.number(), v.boolean()], 'a string, a number or a boolean')),
  /** The seed of `Math.random`, in place of `defaultSeed`. */
  seed: setting(v.message(v.pipe(v.number(), v.finite()), 'a number')),
  /** How long it may take. */
  timeoutMinutes: setting(is.positive()),
  /** Does not run it. True, or the reason. */
  skip: setting(v.union([v.boolean(), v.string()], 'true, false or a reason')),
  /** The error is the expected output, and returning is a failure. */
  throws: setting(is.BOOLEAN),
  /** Never runs beside another serial test. */
  serial: setting(is.BOOLEAN, 'discovery'),
  /** Where it runs: `'thread'` or `'process'`. */
  isolation: setting(is.ISOLATION, 'discovery'),
  /** Gives it a new window: `'jsdom'`, `'happy-dom'` or `false`. It must be a literal. */
  dom: setting(is.DOM, 'discovery'),
  /** Logs its HTTP requests, and answers them from its recording. It must be a literal. */
  recordHttp: setting(is.BOOLEAN, 'discovery'),
  /** Makes what it prints part of its log. */
  captureConsole: setting(is.BOOLEAN),
  /** How far decimal numbers may differ. */
  tolerance: setting(is.TOLERANCE),
  /** The date at which its clock stands. */
  now: setting(is.MOMENT),
  /** With `'virtual'`, its clock jumps to the next timer whenever it only waits. */
  timers: setting(is.TIMERS, 'discovery'),
  /** Takes crypto's random values from the seed. */
  seedCrypto: setting(is.BOOLEAN),
  /** Prints an object's keys in sorted order. */
  sortKeys: setting(is.BOOLEAN),
  /** Sorts its entries, for concurrent work that logs in any order. */
  unordered: setting(is.BOOLEAN),
  /** Rules, names of rule sets or files, applied before the run's rules. */
  extraReplacements: setting(is.OWN_RULES),
  /** Names of rules to switch off. */
  keep: setting<string | readonly string[]>(is.oneOrMore(v.string("a rule's name"))),
};
