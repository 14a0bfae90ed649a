import { Console } from 'node:console';
import { createRequire } from 'node:module';
import { inspect } from 'node:util';
import { CommanderError } from 'commander';
import { noteCommand } from '../execution/engine-flags.js';
import { HostClient } from '../execution/host-client.js';
import type { ClaimHost } from '../execution/host-process.js';
import { printable } from '../reporters/printable.js';
import { codeOf, isUserError, messageOf, UserError } from '../model/user-error.js';
import { INTERRUPTED } from '../commands/interrupt.js';
import { discardNamedReports } from '../commands/named-reports.js';
import { createProgram } from './program.js';

const NOT_RUN = 2;

let hasEnded = false;

function complain(error: unknown): void {
  // Only a fault of this program's own is worth a trace.
  const expected = isUserError(error) || (error instanceof Error && 'syscall' in error);
  process.stderr.write(`error: ${printable(expected ? messageOf(error) : inspect(error))}\n`);
  process.exitCode = NOT_RUN;
}

/** For what the user's code does in this process. Only the first fault is told, and none after the end. */
function blame(what: string): void {
  if (!hasEnded) complain(new UserError(`A config, rules, globalSetup or reporter module ${what}`));
  hasEnded = true;
}

/** Exits even if a config file left a timer, but not before a slow pipe has taken all the output. */
async function exit(): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) await new Promise((drained) => stream.write('', drained));
  process.exit();
}

/** What the command runs. */
export async function main(claimHost?: ClaimHost): Promise<void> {
  HostClient.claimEarlyHost = claimHost;
  noteCommand();
  // Stdout belongs to the reporters, so what a config file prints must not land in their JSON.
  Object.assign(console, new Console(process.stderr));
  process.stdout.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE') throw error;
  });
  // There is nowhere left to report this one.
  process.stderr.on('error', () => undefined);
  // The reporters' own listener says more, so it gets its turn first.
  process.once('beforeExit', () => setImmediate(() => blame('awaits a promise that never settles.')));
  process.once('uncaughtException', (error) => {
    blame(`threw outside any call of ours: ${messageOf(error)}`);
    void exit();
  });
  process.once('exit', (code) => code === INTERRUPTED || blame('called process.exit() before the run had ended.'));
  const { version } = createRequire(import.meta.filename)('../package.json') as { version: string };
  const program = createProgram(version);
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : NOT_RUN;
    else complain(error);
    try {
      if (process.exitCode === NOT_RUN) discardNamedReports(program);
    } catch (fault) {
      if (messageOf(fault) !== messageOf(error)) complain(fault);
    }
  }
  hasEnded = true;
  await exit();
}
