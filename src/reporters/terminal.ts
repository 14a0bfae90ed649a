import { countOf } from '../model/text.js';
import { closingText, isUpdated, MASS_SKIPS } from './closing-text.js';
import type { Reporter, VerdictEvent } from '../model/events.js';
import { ownCommand } from '../model/own-command.js';
import { callLabel, titleOf } from './titles.js';
import { diffBlock, failureText, indent, shortLog } from './failure-text.js';
import type { Output } from './output.js';
import type { Paint } from './paint.js';
import { printableName } from './printable.js';
import type { Status } from '../model/report.js';

interface TerminalOptions {
  verbose: boolean;
  diff: boolean;
  /** What the tests logged and printed is on the screen already. */
  tee: boolean;
}

const LABELS: Record<Status, string> = { passed: 'PASS', new: 'NEW ', failed: 'FAIL', skipped: 'SKIP' };

/** A first run may make hundreds. */
const MOST_NEW_LOGS_SHOWN = 10;

function duration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

function remarks({ test, outcome }: VerdictEvent, verbose: boolean): string[] {
  const lines: string[] = [];
  if (verbose && outcome?.movedFor) lines.push(`ran in a process: ${outcome.movedFor}`);
  const isNew = test.status === 'new' || test.reason === 'missing';
  if ((isNew || verbose) && outcome?.status === 'finished' && outcome.rulesUsed.length > 0) {
    lines.push(`rules that changed its log: ${outcome.rulesUsed.join(', ')}`);
  }
  if (isUpdated(test)) lines.push(`updated ${test.logFile ?? 'its baseline'}`);
  return lines;
}

function verdictText(event: VerdictEvent, paint: Paint, { verbose, diff }: TerminalOptions): string {
  const { test } = event;
  const isCall = test.call !== undefined;
  if (test.reason === 'dry-run' && isCall) return `Found ${test.kind}: ${printableName(titleOf(test))}\n`;
  if (test.reason === 'dry-run') return `Found unittest: ${printableName(test.id)} at line ${test.line}\n`;
  const massSkip = test.reason && MASS_SKIPS[test.reason];
  const isProblem = test.reason === 'load' && test.logFile === undefined;
  if (isProblem || (massSkip && !verbose)) return '';
  const why = massSkip ?? test.skipReason;
  const note = test.status === 'skipped' ? why : !isCall && duration(test.durationMs);
  const detail = note ? ` ${paint.detail(`(${printableName(note)})`)}` : '';
  return [
    `${paint[test.status](isUpdated(test) ? 'UPD ' : LABELS[test.status])}  ${printableName(isCall ? callLabel(test, '  ') : test.id)}${detail}\n`,
    ...remarks(event, verbose).map((remark) => indent(paint.detail(printableName(remark)))),
    diff && isUpdated(test) ? diffBlock(event, paint) : '',
  ].join('');
}

function newLogText({ test, outcome }: VerdictEvent, paint: Paint, { diff }: TerminalOptions): string {
  const place = test.logFile === undefined ? '' : indent(paint.detail(`wrote ${printableName(test.logFile)}`));
  return place + (diff && outcome?.status === 'finished' ? shortLog(outcome.log, paint) : '');
}

/** A line for each test as it ends, and the failures in full at the bottom, where they cannot scroll away. */
export function terminalReporter(output: Output, paint: Paint, options: TerminalOptions): Reporter {
  const failures: { file: string; line: number; text: string }[] = [];
  let total = 0;
  let done = 0;
  let dryRun = false;
  let newLogs = 0;
  const mostShown = options.verbose ? Infinity : MOST_NEW_LOGS_SHOWN;

  function unshownText(): string {
    if (newLogs <= mostShown) return '';
    const count = countOf(newLogs - mostShown, 'more new log');
    return `${paint.warning('NOTE')}  ${count} not shown. Those that wait to be accepted: ${ownCommand('review')}\n`;
  }

  function finish(complete: boolean, blocks: string[] = []): void {
    failures.sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
    for (const block of [...failures.map(({ text }) => text), ...blocks]) if (block) output.write(`\n${block}`);
    output.close(complete);
  }

  return (event) => {
    switch (event.type) {
      case 'start':
        ({ total, dryRun } = event);
        break;
      case 'console':
      case 'slow':
        return;
      case 'verdict': {
        const { status, file, line } = event.test;
        done += 1;
        output.write(verdictText(event, paint, options));
        if (status === 'new' && !isUpdated(event.test) && ++newLogs <= mostShown)
          output.write(newLogText(event, paint, options));
        if (status === 'failed') failures.push({ file, line, text: failureText(event, paint, options) });
        break;
      }
      case 'end':
        return finish(true, [unshownText(), ...closingText(event, paint, { dryRun })]);
      case 'abort':
        return finish(false);
    }
    if (!dryRun) output.progress(done, total, failures.length);
  };
}
