import type { Project } from './load-project.js';
import { keysFor, type OptionKey } from './option-table.js';

export const PATTERN_KEYS = keysFor('flag').filter((key) => key.endsWith('Pattern'));

export const withoutPatterns = (project: Project): Project => ({
  ...project,
  options: { ...project.options, ...Object.fromEntries(PATTERN_KEYS.map((key) => [key, []])) },
});

/** The options that say where the tests and their logs are. */
export const LOG_LOCATION_KEYS: OptionKey[] = ['root', 'config', 'skipDirs', 'unittestLogsDir'];

export const FACT_LOCATION_KEYS: OptionKey[] = ['root', 'config', 'factsDir'];

export const LOCATION_KEYS: OptionKey[] = [...LOG_LOCATION_KEYS, 'factsDir'];

/** The options that bear on the replay of a fact, which makes no log. */
export const REPLAY_KEYS: OptionKey[] = [
  ...FACT_LOCATION_KEYS,
  'skipDirs',
  'globalSetup',
  'defaultSeed',
  'timeoutMinutes',
  'enableLruCache',
  'cudaDeterministic',
  'gpus',
  'tolerance',
  'now',
  'seedCrypto',
  'setupFiles',
  'workers',
  'isolation',
  'sharedPackages',
  'timezone',
  'locale',
  // The results of a replay leave the worker as a log does, and under its limit.
  'maxLogMib',
];

/** The options that bear on how a test runs, or on its log. */
export const EXECUTION_KEYS: OptionKey[] = [
  ...REPLAY_KEYS.filter((key) => !LOCATION_KEYS.includes(key)),
  'extraReplacements',
  'keep',
  'sortKeys',
  'ignoreLineEndings',
  'captureConsole',
  'verbosity',
];

/** The options that spread a run over machines. No suggested command repeats them: a queue's URL may hold a password. */
export const SPREAD_KEYS: OptionKey[] = ['shard', 'timings', 'queue', 'runId', 'queueTimeout'];
