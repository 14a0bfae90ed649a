import { countOf } from '../model/text.js';
import { environmentNotes } from './environment-text.js';
import { ownCommand } from '../model/own-command.js';
import type { EndEvent, Rename } from '../model/events.js';
import type { Paint } from './paint.js';
import { printableName, printableOutput } from './printable.js';
import type { Status, TestReport } from '../model/report.js';
import { warningLine } from './warning-line.js';

const STATUSES: Status[] = ['passed', 'new', 'failed', 'skipped'];
const MOST_LISTED = 5;

export const obsoleteAdvice = ({ pruneCommand = ownCommand('prune') }: EndEvent): string =>
  `Delete with: ${pruneCommand}`;

/** Only `update` turns a log that differs into a success. */
export const isUpdated = ({ status, diff }: TestReport): boolean => status === 'new' && diff !== undefined;

function notices(event: EndEvent, paint: Paint): string {
  const { report, obsoleteFails } = event;
  const lines = report.warnings.map((warning) => `${warningLine(warning, paint)}\n`);
  const { unaccepted = [] } = report;
  if (unaccepted.length > 0) {
    lines.push(`${paint.warning('NOTE')}  ${countOf(unaccepted.length, 'log')} that nobody has accepted yet:\n`);
    for (const file of unaccepted.slice(0, MOST_LISTED)) lines.push(`        ${printableName(file)}\n`);
    if (unaccepted.length > MOST_LISTED) lines.push(`        and ${unaccepted.length - MOST_LISTED} more\n`);
  }
  if (report.obsolete.length > 0) {
    const label = obsoleteFails ? paint.failed('FAIL') : paint.warning('WARN');
    lines.push(`${label}  ${countOf(report.obsolete.length, 'obsolete log')}, with no test any more:\n`);
    for (const file of report.obsolete) lines.push(`        ${printableName(file)}\n`);
    lines.push(`      ${obsoleteAdvice(event)}\n`);
  }
  return lines.join('');
}

function renameText({ from, to }: Rename, paint: Paint): string {
  return (
    `${paint.warning('NOTE')}  The new log ${printableName(to)}
` +
    `      looks like ${printableName(from)} renamed. The two are equal.
`
  );
}

/** Failures that are the same on every machine. */
const NOT_OF_THE_MACHINE: TestReport['reason'][] = ['missing', 'conflict', 'warning'];

function environmentText({ report: { environment, tests } }: EndEvent, paint: Paint): string {
  if (tests.every(({ status, reason }) => status !== 'failed' || NOT_OF_THE_MACHINE.includes(reason))) return '';
  const notes = environmentNotes(environment);
  return notes.map((note) => `${paint.warning('NOTE')}  ${note.replaceAll('\n', '\n      ')}\n`).join('');
}

/** Skips that come by the hundred, and that the summary counts. */
export const MASS_SKIPS: Partial<Record<NonNullable<TestReport['reason']>, string>> = {
  unchanged: 'unchanged',
  bail: 'after --bail',
};

function breakdown(tests: TestReport[]): string {
  const parts = Object.entries(MASS_SKIPS).flatMap(([skip, words]) => {
    const { length } = tests.filter(({ reason }) => reason === skip);
    return length > 0 ? `${length} ${words}` : [];
  });
  return parts.length > 0 ? ` (${parts.join(', ')})` : '';
}

function summaryLine({ report: { summary, tests }, durationMs }: EndEvent, dryRun: boolean, paint: Paint): string {
  if (dryRun) {
    const problems = summary.failed > 0 ? `, ${paint.failed(countOf(summary.failed, 'problem'))}` : '';
    const kinds = tests.flatMap(({ kind, status }) => (status === 'skipped' ? kind : []));
    const counts = [...new Set(['test', ...kinds])].map((kind) =>
      countOf(kinds.filter((each) => each === kind).length, kind),
    );
    return `${counts.join(' and ')} found${problems}\n`;
  }
  const updated = tests.filter(isUpdated).length;
  const counts = STATUSES.flatMap((status) => {
    const parts = status === 'new' ? { updated, new: summary.new - updated } : { [status]: summary[status] };
    const why = breakdown(tests.filter((test) => test.status === status));
    return Object.entries(parts).flatMap(([word, count]) => (count > 0 ? paint[status](`${count} ${word}`) + why : []));
  });
  return counts.length === 0 ? 'No tests to run\n' : `${counts.join(', ')} in ${(durationMs / 1000).toFixed(1)} s\n`;
}

/** The paragraphs that follow the failures. Some are empty. */
export function closingText(event: EndEvent, paint: Paint, show: { dryRun: boolean }): string[] {
  const hints = event.hints.map(({ label, command }) => `${label}: ${printableName(command)}\n`);
  return [
    ...(event.paragraphs ?? []).map((text) => `${printableOutput(text).trimEnd()}\n`),
    ...(event.renames ?? []).map((rename) => renameText(rename, paint)),
    environmentText(event, paint),
    notices(event, paint),
    summaryLine(event, show.dryRun, paint) + hints.join(''),
  ];
}
