import type { Command } from 'commander';
import { LOG_LOCATION_KEYS, PATTERN_KEYS } from '../run/hints.js';
import { addFlags } from './flags.js';
import { settleSelection } from './choice-command.js';

export function defineAccept(program: Command): void {
  const command = addFlags(program.command('accept'), [...PATTERN_KEYS, ...LOG_LOCATION_KEYS]);
  command
    .description('Make the pending and new logs the baselines, and stage them')
    .action((targets: string[]) => settleSelection(command, targets, 'accept'));
}
