import type { LoggedTest } from '../../baselines/log-path.js';
import { differenceOf } from '../../diff/difference.js';
import { inputOf } from '../../model/inputs.js';
import type { Outcome } from '../../model/outcome.js';
import { quoteForRegExp } from '../../model/text.js';
import type { DiffLine } from '../../model/verdict.js';

export type Cause =
  | 'flaky'
  | 'clock'
  | 'crypto'
  | 'home'
  | 'temp'
  | 'pid'
  | 'env'
  | 'cpus'
  | 'timezone'
  | 'locale'
  | 'shared-packages'
  | 'node'
  | 'user-name'
  | 'host-name'
  | 'path'
  | 'ignored'
  | 'uncommitted'
  | 'line-endings'
  | 'unfinished';

export interface Finding {
  /** A test's id; else the logs folder, or the `file:line` of a registration that cannot be read. */
  id: string;
  cause: Cause;
  /** What was seen, the lines, and the remedy. */
  detail: string;
}

/** A test, and what it gave on this machine as it is. */
export interface Subject {
  test: LoggedTest;
  first: Outcome;
}

/** A finding about a test, before it is worded. */
export interface Evidence {
  cause: Cause;
  seen: string;
  lines: DiffLine[];
  remedy: string;
  /** The lines of the first log show a variable's value, in whatever form the test gave it. */
  isPrivate?: boolean;
}

const MAX_LINES = 10;
const MAX_LINE_LENGTH = 200;
/** Shorter values, such as `1`, are in every log by chance. */
const MIN_MASKED_LENGTH = 4;
const SIGNS = { removed: '- ', added: '+ ', context: '' };

export const logOf = (outcome: Outcome): string => (outcome.status === 'skipped' ? '(skipped)\n' : outcome.log);

export function changedLines(first: Outcome, other: Outcome): DiffLine[] {
  return differenceOf(logOf(first), logOf(other)).hunks.flatMap(({ lines, file }) => [
    ...quoted(file ? [`File ${file.name} ${file.summary}`] : []),
    ...lines.filter(({ kind }) => kind !== 'context'),
  ]);
}

export const quoted = (lines: string[]): DiffLine[] => lines.map((text) => ({ kind: 'context', text }));

export function variablesOf({ inputs = [] }: Outcome): string[] {
  return inputs.map(inputOf).flatMap((input) => (input[0] === 'variable' ? [input[1]] : []));
}

export function detailOf(seen: string, lines: string[], remedy: string): string {
  const shown = lines.slice(0, MAX_LINES).map((line) => {
    return line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}...` : line;
  });
  if (lines.length > MAX_LINES) shown.push(`... and ${lines.length - MAX_LINES} more`);
  return [seen, ...shown.map((line) => `  ${line}`), remedy].join('\n');
}

function maskOf(names: string[]): (text: string) => string {
  const owners = new Map(
    names
      .flatMap((name) => (process.env[name] ?? '').split(/\r?\n/).map((part) => [part.trim(), name] as const))
      .filter(([part]) => part.length >= MIN_MASKED_LENGTH)
      .sort(([a], [b]) => b.length - a.length),
  );
  if (owners.size === 0) return (text) => text;
  const values = new RegExp([...owners.keys()].map(quoteForRegExp).join('|'), 'g');
  return (text) => text.replace(values, (value) => `<$${owners.get(value)}>`);
}

export function findingsOf({ test, first }: Subject, all: Evidence[]): Finding[] {
  const mask = maskOf(variablesOf(first));
  const withheld = new Set(
    all.flatMap(({ isPrivate, lines }) =>
      lines.flatMap(({ kind, text }) => (isPrivate && kind === 'removed' ? [text] : [])),
    ),
  );
  return all.map(({ cause, seen, lines, remedy }) => {
    const shown = lines.map(({ kind, text }) => {
      return SIGNS[kind] + (withheld.has(text) ? '(withheld: it may show the value of a variable)' : mask(text));
    });
    return { id: test.id, cause, detail: detailOf(seen, shown, remedy) };
  });
}
