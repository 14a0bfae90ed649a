import path from 'node:path';
import type { Project } from '../config/load-project.js';
import { relativePath } from '../model/paths.js';
import { flagOf, keysWhere, LOG_LOCATION_KEYS, PATTERN_KEYS } from '../options/keys.js';
import type { OptionKey } from '../options/types.js';
import { ownCommand } from '../model/own-command.js';
import type { Hint } from '../model/events.js';
import type { TestReport } from '../model/report.js';
import type { Verdict } from '../model/verdict.js';
import { printableName } from '../reporters/printable.js';

const RERUN_KEYS = keysWhere(({ places, isOneOff }) => places.includes('flag') && !isOneOff);

/** Past this many tests, a command repeats the user's own selection. */
const MOST_NAMED = 5;

export function shellQuote(word: string): string {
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

/** Selects one test from the current folder. It goes by line if a shell would not pass its name on intact. */
function targetOf({ root }: Project, { file, name, line, logFile }: TestReport): string {
  const from = relativePath(process.cwd(), path.join(root, file));
  if (logFile === undefined) return from;
  const typable = printableName(name) === name && !(process.platform === 'win32' && /["%$`!]/.test(name));
  return `${from}:${typable ? name : line}`;
}

/** A command with those of the options that this call was given by flag or variable. */
export function commandFor(project: Project, command: string[], keys: OptionKey[], targets: string[] = []): string {
  const selection = targets.map((target) => (target.startsWith('-') ? `./${target}` : target));
  return ownCommand([...command, ...flagsFor(project, keys), ...selection].map(shellQuote).join(' '));
}

/** The line that ends a failure. The command that accepts comes once, at the end of the run. */
export function stepFor(project: Project, { entry, logPath }: Verdict): string | undefined {
  if (entry.status !== 'failed' || logPath === undefined) return undefined;
  const command = (name: string) => commandFor(project, [name], LOG_LOCATION_KEYS, [targetOf(project, entry)]);
  if (/ReferenceError\W+(?:document|window) is not defined/.test(entry.error ?? '')) {
    return "For a DOM, write the setting as a literal: registerUnittest({}, { dom: 'jsdom' })";
  }
  switch (entry.reason) {
    case 'differs':
      return `Not meant? Mend the code, or discard this log: ${command('reject')}`;
    case 'missing':
      return `Read this log, and accept or reject it: ${command('review')}`;
    case 'conflict':
      return `Or settle the conflict with this run's log: ${command('review')}`;
    case 'threw':
      return 'If the error is the expected result, say so: registerUnittest({}, { throws: true })';
    default:
      return undefined;
  }
}

/** The commands that the user is likely to want next. */
export function hintsFor(project: Project, targets: string[], verdicts: Verdict[]): Hint[] {
  if (project.options.dryRun) return [];
  const hint = (label: string, command: string[], keys: OptionKey[], chosen: Verdict[]): Hint => {
    if (chosen.length > MOST_NAMED)
      return { label, command: commandFor(project, command, [...keys, ...PATTERN_KEYS], targets) };
    return {
      label,
      command: commandFor(project, command, keys, [...new Set(chosen.map(({ entry }) => targetOf(project, entry)))]),
    };
  };

  const failed = verdicts.filter(({ entry }) => entry.status === 'failed');
  const changed = failed.filter(
    ({ entry, logPath }) => logPath && (entry.reason === 'differs' || entry.reason === 'missing'),
  );
  const unstaged = verdicts.filter(({ isUnstaged }) => isUnstaged);
  const hints: Hint[] = [];
  if (failed.length > MOST_NAMED) hints.push(hint('Rerun the first', [], RERUN_KEYS, failed.slice(0, 1)));
  else if (failed.length > 0) hints.push(hint('Rerun', [], RERUN_KEYS, failed));
  if (changed.length > 0) hints.push(hint('Accept', ['accept'], LOG_LOCATION_KEYS, changed));
  if (unstaged.length > 0) {
    // A command for the whole selection would accept the changed logs too, unasked.
    const some = changed.length > 0 && unstaged.length > MOST_NAMED;
    const label = some ? `Stage the first of ${unstaged.length} new logs` : 'Stage the new logs';
    hints.push(hint(label, ['accept'], LOG_LOCATION_KEYS, some ? unstaged.slice(0, 1) : unstaged));
  }
  return hints;
}
