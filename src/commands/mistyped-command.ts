import type { Command } from 'commander';
import { distance } from 'fastest-levenshtein';
import { UnknownTarget } from '../discovery/targets.js';
import { ownCommand } from '../model/own-command.js';
import { UserError } from '../model/user-error.js';

/** Vitest's commands, and what is typed here instead. */
const OF_VITEST = new Map([
  ['run', ''],
  ['watch', '--watch'],
  ['list', '--dry-run'],
  ['help', '--help'],
]);

/** A word that is no command is taken for a selection. If it selects nothing, this adds what may have been meant. */
export function withLikelyCommand(error: unknown, program: Command): unknown {
  if (!(error instanceof UnknownTarget)) return error;
  const { target, message } = error;
  const names = program.commands.map((command) => command.name());
  const meant = OF_VITEST.get(target) ?? names.find((name) => distance(name, target) <= Math.floor(name.length / 3));
  return meant === undefined ? error : new UserError(`${message}\nDid you mean: ${ownCommand(meant)}`);
}
