import type { Command } from 'commander';
import { LOG_LOCATION_KEYS, PATTERN_KEYS } from '../run/hints.js';
import { addFlags, projectOf } from './flags.js';
import { interruptibly } from './interrupt.js';
import { reviewLogs } from './review.js';

export function defineReview(program: Command): void {
  const command = addFlags(program.command('review'), [...PATTERN_KEYS, ...LOG_LOCATION_KEYS]);
  command.description('Accept or reject the pending and new logs one by one').action(async (targets: string[]) => {
    const project = await projectOf(command);
    process.exitCode = await interruptibly((signal) => reviewLogs(project, targets, signal));
  });
}
