import path from 'node:path';
import type { StoredRecord } from '../baselines/format-record.js';
import { FORMAT_FILE } from '../baselines/logs-folder.js';
import type { Project } from '../config/load-project.js';
import { flagOf, keysFor, type OptionKey } from '../config/option-table.js';
import type { Hint } from '../model/events.js';
import { printableName } from '../reporters/printable.js';
import type { TestReport } from '../model/report.js';
import { NEWEST_FORMAT } from '../log/log-format.js';
import type { Result } from './verdicts.js';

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

const RERUN_KEYS = keysFor('flag').filter(
  (key) => !PATTERN_KEYS.includes(key) && !['reporter', 'update', 'changed', ...SPREAD_KEYS].includes(key),
);

/** Past this many tests, a command repeats the user's own selection. */
const MOST_NAMED = 5;

function shellQuote(word: string): string {
  if (/^[\w./:-][\w./:=+-]*$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

function flagsFor({ overrides }: Project, keys: OptionKey[]): string[] {
  return keys.flatMap((key) =>
    [overrides[key]].flat().flatMap((value) => {
      if (typeof value === 'boolean')
        return value ? flagOf(key) : key === 'dryRun' ? [] : `--no${flagOf(key).slice(1)}`;
      return typeof value === 'string' || typeof value === 'number' ? [flagOf(key), String(value)] : [];
    }),
  );
}

/** Selects one test from the current folder. A name that no shell would pass on intact gives way to the line. */
function targetOf({ root }: Project, { file, name, line, logFile }: TestReport): string {
  const from = path.relative(process.cwd(), path.join(root, file)).replaceAll(path.sep, '/');
  if (logFile === undefined) return from;
  const typable = printableName(name) === name && !(process.platform === 'win32' && /["%$`!]/.test(name));
  return `${from}:${typable ? name : line}`;
}

/** Hints and not warnings, so that a report says of a folder in an older format what it always did. */
export function formatHints(project: Project, record: StoredRecord, hasStaged: boolean): Hint[] {
  const hints: Hint[] = [];
  if (record.needsStaging && !hasStaged) {
    const file = path.relative(process.cwd(), path.join(project.logsDir, FORMAT_FILE)).replaceAll(path.sep, '/');
    hints.push({ label: 'Stage the record of the log format', command: `git add ${shellQuote(file)}` });
  }
  if (record.version < NEWEST_FORMAT.version) {
    const words = ['upgrade', ...flagsFor(project, LOG_LOCATION_KEYS)].map(shellQuote);
    const label = `Move to log format ${NEWEST_FORMAT.version}, which shows more changes`;
    hints.push({ label, command: `npx run-unittests ${words.join(' ')}` });
  }
  return hints;
}

/** The commands that the user is likely to want next. */
export function hintsFor(project: Project, targets: string[], results: Result[]): Hint[] {
  if (project.options.dryRun) return [];
  const hint = (label: string, command: string[], keys: OptionKey[], chosen: Result[]): Hint => {
    const named = chosen.length <= MOST_NAMED;
    const selection = named ? [...new Set(chosen.map(({ test }) => targetOf(project, test)))] : targets;
    const words = [
      ...command,
      ...flagsFor(project, named ? keys : [...keys, ...PATTERN_KEYS]),
      ...selection.map((target) => (target.startsWith('-') ? `./${target}` : target)),
    ];
    return { label, command: `npx run-unittests ${words.map(shellQuote).join(' ')}`.trimEnd() };
  };

  const failed = results.filter(({ test }) => test.status === 'failed');
  const differing = failed.filter(({ test }) => test.reason === 'differs' || test.reason === 'missing');
  const changed = differing.filter(({ test }) => test.kind === 'test');
  const unstaged = results.filter((result) => result.unstaged);
  const hints: Hint[] = [];
  if (failed.length > MOST_NAMED) hints.push(hint('Rerun the first', [], RERUN_KEYS, failed.slice(0, 1)));
  else if (failed.length > 0) hints.push(hint('Rerun', [], RERUN_KEYS, failed));
  if (changed.length > 0) hints.push(hint('Accept', ['accept'], LOG_LOCATION_KEYS, changed));
  if (differing.length > changed.length) hints.push(hint('Update the facts', ['facts', 'update'], REPLAY_KEYS, []));
  if (unstaged.length > 0) {
    // A command for the whole selection would accept the changed logs too, unasked.
    const some = changed.length > 0 && unstaged.length > MOST_NAMED;
    const label = some ? `Stage the first of ${unstaged.length} new logs` : 'Stage the new logs';
    hints.push(hint(label, ['accept'], LOG_LOCATION_KEYS, some ? unstaged.slice(0, 1) : unstaged));
  }
  return hints;
}
