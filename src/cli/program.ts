import { Command } from 'commander';
import { printable } from '../reporters/printable.js';
import { defineAccept } from './accept-command.js';
import { defineDoctor } from './doctor-command.js';
import { defineFacts } from './facts-command.js';
import { defineInit } from './init-command.js';
import { defineMerge } from './merge-command.js';
import { definePrune } from './prune-command.js';
import { defineReject } from './reject-command.js';
import { defineReview } from './review-command.js';
import { defineRun } from './run-command.js';
import { defineServe } from './serve-command.js';
import { defineUpgrade } from './upgrade-command.js';
import { defineWorker } from './worker-command.js';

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
