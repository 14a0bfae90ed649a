import type { EndEvent, Reporter, VerdictEvent } from './events.js';
import { failureText } from './failure-text.js';
import type { Output } from './output.js';
import type { Paint } from './paint.js';
import { printable, printableName } from './printable.js';
import type { Status } from './report.js';

const LABELS: Record<Status, string> = { passed: 'PASS', new: 'NEW ', failed: 'FAIL', skipped: 'SKIP' };

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function duration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

function verdictLine({ test, outcome }: VerdictEvent, paint: Paint): string {
  if (test.reason === 'dry-run') return `Found unittest: ${printableName(test.id)} at line ${test.line}\n`;
  if (!outcome) return '';
  const note = outcome.status === 'skipped' ? outcome.why : duration(test.durationMs);
  const detail = note ? ` ${paint.detail(`(${printableName(note)})`)}` : '';
  const line = `${paint[test.status](LABELS[test.status])}  ${printableName(test.id)}${detail}\n`;
  const isNew = test.status === 'new' || test.reason === 'missing';
  if (!isNew || outcome.status !== 'finished' || outcome.rulesUsed.length === 0) return line;
  return `${line}      ${paint.detail(`rules that changed its log: ${printableName(outcome.rulesUsed.join(', '))}`)}\n`;
}

function notices({ report, obsoleteFails }: EndEvent, paint: Paint): string {
  const lines = report.warnings.map((warning) => `${paint.warning('WARN')}  ${printable(warning)}\n`);
  if (report.obsolete.length > 0) {
    const label = obsoleteFails ? paint.failed('FAIL') : paint.warning('WARN');
    lines.push(
      `${label}  ${countOf(report.obsolete.length, 'obsolete log')}, with no test any more. Delete or rename:\n`,
    );
    for (const file of report.obsolete) lines.push(`      ${printableName(file)}\n`);
  }
  return lines.join('');
}

function summaryLine({ report: { summary }, durationMs }: EndEvent, dryRun: boolean, paint: Paint): string {
  if (dryRun) {
    const problems = summary.failed > 0 ? `, ${paint.failed(countOf(summary.failed, 'problem'))}` : '';
    return `${countOf(summary.skipped, 'test')} found${problems}\n`;
  }
  const counts = (Object.keys(LABELS) as Status[])
    .filter((status) => summary[status] > 0)
    .map((status) => paint[status](`${summary[status]} ${status}`));
  return `${counts.join(', ')} in ${(durationMs / 1000).toFixed(1)} s\n`;
}

function packageAdvice({ slowPackages }: EndEvent): string {
  if (!slowPackages) return '';
  const names = printableName(slowPackages.names.join(', '));
  return (
    `Evaluating ${names} anew for each test took ${Math.round(slowPackages.share * 100)}% of the tests' time.\n` +
    'To keep a package loaded, list it in sharedPackages. Do so only if it holds no state that a test changes.\n'
  );
}

/** A line for each test as it ends, and the failures in full at the bottom, where they cannot scroll away. */
export function terminalReporter(output: Output, paint: Paint): Reporter {
  const failures: { file: string; line: number; text: string }[] = [];
  let total = 0;
  let done = 0;
  let dryRun = false;

  function finish(complete: boolean, ...blocks: string[]): void {
    failures.sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
    for (const block of [...failures.map(({ text }) => text), ...blocks]) if (block) output.write(`\n${block}`);
    output.close(complete);
  }

  return (event) => {
    switch (event.type) {
      case 'start':
        ({ total, dryRun } = event);
        break;
      case 'verdict': {
        const { status, file, line } = event.test;
        done += 1;
        output.write(verdictLine(event, paint));
        if (status === 'failed') failures.push({ file, line, text: failureText(event, paint) });
        break;
      }
      case 'end': {
        const hints = event.hints.map(({ label, command }) => `${label}: ${printableName(command)}\n`);
        const summary = summaryLine(event, dryRun, paint) + hints.join('');
        return finish(true, notices(event, paint), packageAdvice(event), summary);
      }
      case 'abort':
        return finish(false);
    }
    if (!dryRun) output.progress(done, total, failures.length);
  };
}
