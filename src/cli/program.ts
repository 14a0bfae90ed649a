import path from 'node:path';
import { Command } from 'commander';
import { defineAcceptAndReject } from '../commands/accept-and-reject.js';
import { formatHelp } from '../commands/help.js';
import { definePrune } from '../commands/prune.js';
import { defineReview } from '../commands/review.js';
import { defineRun } from '../commands/run-command.js';
import { printable } from '../reporters/printable.js';
import { FEATURES } from './features.js';

export function createProgram(version: string): Command {
  const name = path.basename(process.argv[1] ?? '').startsWith('difflogtest') ? 'difflogtest' : 'run-unittests';
  const program = new Command(name)
    .version(version, '--version', 'Print the version')
    .helpOption('-h, --help', 'Print this help')
    .helpCommand(false)
    .enablePositionalOptions()
    .configureHelp({ minWidthToWrap: 30, formatHelp })
    .configureOutput({ outputError: (message, write) => write(printable(message)) })
    .exitOverride();
  defineRun(program, FEATURES);
  defineAcceptAndReject(program);
  defineReview(program);
  definePrune(program);
  for (const feature of FEATURES) feature.commands?.(program, FEATURES);
  return program;
}
