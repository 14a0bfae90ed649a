import { formatDiff } from '../text/diff-text.js';
import type { VerdictEvent } from './events.js';
import type { Paint } from './paint.js';
import { printableName, printableOutput } from './printable.js';
import type { TestReport } from './report.js';

const INDENT = '      ';
const DIFF_LINES = 80;
const EXCERPT_LINES = 30;
const EXCERPT_WIDTH = 500;

function headline({ reason, logFile = '' }: TestReport): string {
  switch (reason) {
    case 'differs':
      return `differs from ${logFile}`;
    case 'missing':
      return `has no accepted baseline ${logFile}`;
    case 'conflict':
      return `has a merge conflict in its baseline ${logFile}`;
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
    default:
      return 'crashed';
  }
}

function indent(text: string, by = INDENT): string {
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

/** All that the terminal says about one failure. */
export function failureText({ test, outcome, hunks }: VerdictEvent, paint: Paint): string {
  const section = (title: string, text: string) =>
    text.trim() === '' ? '' : indent(paint.detail(title)) + indent(excerpt(text), `${INDENT}  `);
  const place = test.logFile === undefined ? test.id : `${test.id} (line ${test.line})`;
  return [
    `${paint.failed('FAIL')}  ${printableName(`${place} ${headline(test)}`)}\n`,
    hunks ? indent(formatDiff(hunks, { maxLines: DIFF_LINES, style: paint })) : '',
    test.error ? indent(excerpt(test.error)) : '',
    outcome?.status === 'unfinished' ? section('Logged before that:', loggedLines(outcome.log)) : '',
    section('Console output:', outcome?.console ?? ''),
  ].join('');
}
