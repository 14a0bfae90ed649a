import type { Command } from 'commander';
import { LOG_LOCATION_KEYS, PATTERN_KEYS } from '../run/hints.js';
import { addFlags } from './flags.js';
import { settleSelection } from './choice-command.js';

export function defineReject(program: Command): void {
  const command = addFlags(program.command('reject'), [...PATTERN_KEYS, ...LOG_LOCATION_KEYS]);
  command
    .description('Discard the pending and new logs')
    .action((targets: string[]) => settleSelection(command, targets, 'reject'));
}
