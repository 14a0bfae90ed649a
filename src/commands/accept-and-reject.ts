import type { Command } from 'commander';
import type { Project } from '../config/load-project.js';
import { countOf } from '../model/text.js';
import { createPaint, type Paint } from '../reporters/paint.js';
import { printableName } from '../reporters/printable.js';
import { applyChoice, type Choice, type ChoiceResult } from './choices.js';
import { addFlags, perform } from './flags.js';
import { listPending } from './listed-logs.js';
import { say, warn } from './say.js';

export function describeChoice({ log, result, why = '', keptOriginal }: ChoiceResult, paint: Paint): string {
  const [id, file] = [printableName(log.id), printableName(log.logFile)];
  const kept = keptOriginal ? `\n  What it held is kept as ${printableName(keptOriginal)}` : '';
  switch (result) {
    case 'accepted':
      return `${paint.passed('Accepted')} ${file}${kept}`;
    case 'rejected':
      return `${paint.warning('Rejected')} ${file}${kept}`;
    case 'unfinished':
      return `${paint.failed('Not accepted')} ${id}: it did not finish. Mend it first.`;
    case 'outdated':
      return `${paint.failed('Not accepted')} ${id}: ${printableName(why)}`;
    case 'stale':
      return `${paint.failed('Left alone')} ${id}: its log has changed in the meantime.`;
  }
}

export function announceRerun(count: number): void {
  process.stderr.write(`Running ${countOf(count, 'test')} again, whose code may have changed.\n`);
}

async function choose(project: Project, targets: string[], choice: Choice, signal: AbortSignal): Promise<number> {
  const paint = createPaint(project.options.colors, process.stdout);
  const { logs, notices } = await listPending(project, targets, { withGone: choice === 'reject' });
  warn(notices, paint);
  signal.throwIfAborted();
  const results = await applyChoice(project, logs, choice, { signal, onRerun: announceRerun });
  for (const result of results) say(describeChoice(result, paint));
  const done = results.filter(({ result }) => result === `${choice}ed`).length;
  say(done > 0 ? `${countOf(done, 'log')} ${choice}ed` : `Nothing to ${choice}.`);
  return done < logs.length ? 1 : 0;
}

const DESCRIPTIONS = {
  accept: 'Make the pending and new logs the baselines, and stage them',
  reject: 'Discard the pending and new logs',
};

export function defineAcceptAndReject(program: Command): void {
  for (const choice of ['accept', 'reject'] as const) {
    const command = addFlags(program.command(choice), 'accept');
    command
      .description(DESCRIPTIONS[choice])
      .action((targets: string[]) => perform(command, (project, signal) => choose(project, targets, choice, signal)));
  }
}
