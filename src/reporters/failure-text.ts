import { formatDiff } from '../diff/diff-text.js';
import { withoutBanners } from '../diff/without-banners.js';
import { isBannerLine, sectionsOf } from '../log/log-file.js';
import { workerNote } from './environment-text.js';
import type { VerdictEvent } from '../model/events.js';
import { titleOf } from './titles.js';
import type { Paint } from './paint.js';
import { printable, printableName, printableOutput } from './printable.js';
import type { TestReport } from '../model/report.js';

const INDENT = '      ';
const DIFF_LINES = 80;
const EXCERPT_LINES = 30;
const SHORT_LOG_LINES = 9;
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
    case 'unrecorded':
      return 'made a request that is not recorded';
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
function excerpt(text: string, most = EXCERPT_LINES): string {
  const lines = text.trimEnd().split('\n');
  const surplus = lines.length - most;
  if (surplus > 1) lines.splice(most / 3, surplus, `... ${surplus} more lines ...`);
  const cut = (line: string) => (line.length > EXCERPT_WIDTH ? `${line.slice(0, EXCERPT_WIDTH)}...` : line);
  return printableOutput(lines.map(cut).join('\n'));
}

/** A log in a few lines, of which its output gets a share however much was logged. */
export function shortLog(log: string, paint: Paint): string {
  const { logged, ending } = sectionsOf(log);
  const lines = logged === '' ? [] : [excerpt(logged, SHORT_LOG_LINES)];
  if (ending !== 'undefined' || logged === '')
    lines.push(`${paint.detail('Output:')} ${excerpt(ending, SHORT_LOG_LINES)}`);
  return indent(lines.join('\n'), `${INDENT}  `);
}

/** The diff and the error of a report's entry, as printable text. */
export function detailsOf({ diff = '', error = '', environment }: TestReport): string {
  return [printable(diff), printableOutput(error), workerNote(environment)].filter(Boolean).join('\n');
}

/** From the hunks if there are any, and else from the text in the report. */
export function diffBlock({ hunks, test }: Partial<VerdictEvent>, paint: Paint): string {
  if (hunks) return indent(formatDiff(withoutBanners(hunks), { maxLines: DIFF_LINES, style: paint }));
  if (!test?.diff) return '';
  const lines = printable(test.diff)
    .split('\n')
    .filter((line) => !(line.startsWith('  ') && isBannerLine(line.slice(2))));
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
    show.diff && test.reason === 'missing' && outcome?.status === 'finished' ? shortLog(outcome.log, paint) : '',
    test.error ? indent(excerpt(test.error)) : '',
    test.environment?.length ? indent(workerNote(test.environment)) : '',
    outcome?.status === 'unfinished' ? section('Logged before that:', sectionsOf(outcome.log).logged) : '',
    section('Console output:', outcome?.console ?? ''),
    event.step ? indent(paint.detail(printableName(event.step))) : '',
  ].join('');
}
