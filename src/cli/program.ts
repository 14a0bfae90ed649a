import { Command } from 'commander';
import { printable } from '../reporters/printable.js';
import { defineAccept } from '../commands/accept-command.js';
import { defineDoctor } from '../features/doctor/command.js';
import { defineFacts } from '../features/facts/command.js';
import { defineInit } from '../features/init/command.js';
import { defineMerge } from '../features/shards/command.js';
import { definePrune } from '../commands/prune-command.js';
import { defineReject } from '../commands/reject-command.js';
import { defineReview } from '../commands/review-command.js';
import { defineRun } from '../commands/run-command.js';
import { defineServe } from '../features/review-page/command.js';
import { defineUpgrade } from '../features/upgrade/command.js';
import { defineWorker } from '../features/queue/command.js';

export function createProgram(version: string): Command {
  const program = new Command('run-unittests')
    .version(version, '--version', 'Print the version')
    .helpOption('-h, --help', 'Print this help')
    .helpCommand(false)
    .enablePositionalOptions()
    .configureHelp({ minWidthToWrap: 30 })
    .configureOutput({ outputError: (message, write) => write(printable(message)) })
    .exitOverride();
  defineRun(program);
  defineAccept(program);
  defineReject(program);
  defineReview(program);
  definePrune(program);
  defineUpgrade(program);
  defineInit(program);
  defineDoctor(program);
  defineFacts(program);
  defineServe(program);
  defineMerge(program);
  defineWorker(program);
  return program;
}
