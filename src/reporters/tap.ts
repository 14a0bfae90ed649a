import { spellOut } from '../log/escape.js';
import { obsoleteAdvice } from './closing-text.js';
import type { Reporter } from '../model/events.js';
import { titleOf } from './titles.js';
import { headline } from './failure-text.js';
import type { Output } from './output.js';
import { printable, printableName, printableOutput } from './printable.js';
import type { TestReport } from '../model/report.js';

/** `#` would start a directive, and a last `{` a subtest. */
function description(text: string): string {
  return printableName(text)
    .replace(/[\\#]/g, '\\$&')
    .replace(/\{(?= *$)|\s$/g, spellOut);
}

/** A block reads better, but takes its indentation from its first line. */
function scalar(value: string | number): string {
  if (typeof value === 'number' || !/^\S.*\n/.test(value)) return JSON.stringify(value);
  return `|\n    ${value.replaceAll('\n', '\n    ')}`;
}

function diagnostics(fields: Record<string, string | number>): string {
  const lines = Object.entries(fields).flatMap(([key, value]) => (value === '' ? [] : `  ${key}: ${scalar(value)}\n`));
  return `  ---\n${lines.join('')}  ...\n`;
}

function point(test: TestReport, number: number): string {
  const { status, reason = status, file, line, diff = '', error = '' } = test;
  const head = `ok ${number} - ${description(titleOf(test))}`;
  if (test.skipReason) return `${head} # SKIP ${description(test.skipReason)}\n`;
  if (status === 'skipped') return `${head} # SKIP${reason === 'skip' ? '' : ` ${description(reason)}`}\n`;
  if (status !== 'failed') return `${head}\n`;
  return `not ${head}\n${diagnostics({
    message: printableName(headline(test)),
    reason: printableName(reason),
    file: printableName(file),
    line,
    diff: printable(diff),
    error: printableOutput(error),
  })}`;
}

export function tapReporter(output: Output): Reporter {
  return (event) => {
    if (event.type === 'abort') {
      output.write('TAP version 13\nBail out! The run broke off.\n');
      output.close(false);
    }
    if (event.type !== 'end') return;
    const { tests, obsolete, warnings } = event.report;
    const points = tests.map((test, index) => point(test, index + 1));
    for (const file of event.obsoleteFails ? obsolete : []) {
      const fields = { message: `has no test. ${obsoleteAdvice(event)}`, reason: 'obsolete' };
      points.push(`not ok ${points.length + 1} - ${description(file)}\n${diagnostics(fields)}`);
    }
    const comments = warnings.map((warning) => `# Warning: ${printableName(warning)}\n`);
    output.write(`TAP version 13\n1..${points.length}\n${points.join('')}${comments.join('')}`);
    output.close(true);
  };
}
