import type { Command } from 'commander';
import { countOf } from '../reporters/closing-text.js';
import { createPaint, type Paint } from '../reporters/paint.js';
import { printable, printableName } from '../reporters/printable.js';
import { settleLogs, type Choice, type Settlement } from './choices.js';
import { listPending } from './pending-logs.js';
import { projectOf } from './flags.js';
import { interruptibly } from './interrupt.js';

export function say(...lines: string[]): void {
  process.stdout.write(lines.map((line) => `${line}\n`).join(''));
}

export function warn(notices: string[], paint: Paint): void {
  for (const notice of notices) say(`${paint.warning('WARN')}  ${printable(notice)}`);
}

export function describeSettlement({ log, result, keptOriginal }: Settlement, paint: Paint): string {
  const [id, file] = [printableName(log.id), printableName(log.logFile)];
  const kept = keptOriginal ? `\n  What it held is kept as ${printableName(keptOriginal)}` : '';
  switch (result) {
    case 'accepted':
      return `${paint.passed('Accepted')} ${file}${kept}`;
    case 'rejected':
      return `${paint.warning('Rejected')} ${file}${kept}`;
    case 'unfinished':
      return `${paint.failed('Not accepted')} ${id}: it did not finish. Mend it first.`;
    case 'stale':
      return `${paint.failed('Left alone')} ${id}: its log has changed in the meantime.`;
  }
}

/** All of `accept` and `reject`, which differ only in their choice. */
export async function settleSelection(command: Command, targets: string[], choice: Choice): Promise<void> {
  const project = await projectOf(command);
  const paint = createPaint(project.options.colors, process.stdout);
  process.exitCode = await interruptibly(async (signal) => {
    const { logs, notices } = await listPending(project, targets);
    warn(notices, paint);
    signal.throwIfAborted();
    const settlements = await settleLogs(project, logs, choice);
    for (const settlement of settlements) say(describeSettlement(settlement, paint));
    const done = settlements.filter(({ result }) => result === `${choice}ed`).length;
    say(done > 0 ? `${countOf(done, 'log')} ${choice}ed` : `Nothing to ${choice}.`);
    return done < logs.length ? 1 : 0;
  });
}
