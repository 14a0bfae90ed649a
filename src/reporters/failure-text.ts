import { formatDiff } from '../diff/diff-text.js';
import { workerNote } from './environment-text.js';
import type { VerdictEvent } from '../model/events.js';
import { titleOf } from './titles.js';
import type { Paint } from './paint.js';
import { printable, printableName, printableOutput } from './printable.js';
import type { TestReport } from '../model/report.js';

const INDENT = '      ';
const DIFF_LINES = 80;
const EXCERPT_LINES = 30;
const EXCERPT_WIDTH = 500;

/** What went wrong, to follow the test's name. */
export function headline({ call, reason, logFile = '' }: TestReport): string {
  switch (reason) {
    case 'differs':
      return `differs from ${call !== undefined ? 'what was recorded' : logFile || 'its baseline'}`;
    case 'missing':
      return `has no accepted baseline ${logFile}`.trimEnd();
    case 'conflict':
      return `has a merge conflict in its baseline ${logFile}`.trimEnd();
    case 'threw':
      return 'threw';
    case 'did-not-throw':
      return 'did not throw';
    case 'load':
      return 'could not be loaded';
    case 'timeout':
      return 'timed out';
    case 'limit':
      return 'went past a limit';
    case 'crashed':
      return 'crashed';
    case 'unawaited':
      return 'did not await its work';
    case 'warning':
      return 'drew a warning, under --strict';
    default:
      return 'failed';
  }
}

export function indent(text: string, by = INDENT): string {
  return `${text.replace(/\n+$/, '').replace(/^(?=.)/gm, by)}\n`;
}

/** The start and the end of a long text. */
function excerpt(text: string): string {
  const lines = text.trimEnd().split('\n');
  const surplus = lines.length - EXCERPT_LINES;
  if (surplus > 1) lines.splice(EXCERPT_LINES / 3, surplus, `... ${surplus} more lines ...`);
  const cut = (line: string) => (line.length > EXCERPT_WIDTH ? `${line.slice(0, EXCERPT_WIDTH)}...` : line);
  return printableOutput(lines.map(cut).join('\n'));
}

/** What lies between the first banner and the second, each of three lines. */
function loggedLines(log: string): string {
  const rule = log.slice(0, log.indexOf('\n') + 1);
  const start = log.indexOf(rule, rule.length) + rule.length;
  return log.slice(start, log.indexOf(`\n${rule}`, start - 1) + 1);
}

/** The diff and the error of a report's entry, as printable text. */
export function detailsOf({ diff = '', error = '', environment }: TestReport): string {
  return [printable(diff), printableOutput(error), workerNote(environment)].filter(Boolean).join('\n');
}

/** From the hunks if there are any, and else from the text in the report. */
export function diffBlock({ hunks, test }: Partial<VerdictEvent>, paint: Paint): string {
  if (hunks) return indent(formatDiff(hunks, { maxLines: DIFF_LINES, style: paint }));
  if (!test?.diff) return '';
  const lines = printable(test.diff).split('\n');
  const shown = lines.slice(0, DIFF_LINES).map((line) => {
    if (line.startsWith('+')) return paint.added(line);
    return line.startsWith('-') ? paint.removed(line) : line;
  });
  if (lines.length > DIFF_LINES) shown.push(paint.hunk(`… ${lines.length - DIFF_LINES} more lines`));
  return indent(shown.join('\n'));
}

/** All that the terminal says about one failure. */
export function failureText(event: VerdictEvent, paint: Paint, show: { diff: boolean; tee: boolean }): string {
  const { test } = event;
  const outcome = show.tee ? undefined : event.outcome;
  const section = (title: string, text: string) =>
    text.trim() === '' ? '' : indent(paint.detail(title)) + indent(excerpt(text), `${INDENT}  `);
  const place =
    test.logFile === undefined || test.call !== undefined ? titleOf(test) : `${test.id} (line ${test.line})`;
  return [
    `${paint.failed('FAIL')}  ${printableName(`${place} ${headline(test)}`)}\n`,
    show.diff ? diffBlock(event, paint) : '',
    test.error ? indent(excerpt(test.error)) : '',
    test.environment?.length ? indent(workerNote(test.environment)) : '',
    outcome?.status === 'unfinished' ? section('Logged before that:', loggedLines(outcome.log)) : '',
    section('Console output:', outcome?.console ?? ''),
  ].join('');
}
