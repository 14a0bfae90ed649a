// The host: a process of its own, because time zone, locale and native code's environment belong to a process.
import { killTree } from '../process-tree.js';
import type { FromHost, ToHost } from '../protocol.js';
import { clearScratch } from '../scratch.js';
import { POLL_MS } from './attempt.js';
import { compileAhead, compileAheadOnly } from './compiling.js';
import { Scheduler } from './scheduler.js';

let scheduler: Scheduler | undefined;

/** The runner is gone, and may have been killed, so nobody else will end the tests' processes. */
function leave(): void {
  if (scheduler) clearScratch(scheduler.settings.scratch);
  killTree({ pid: process.pid, exitCode: null, signalCode: null });
}

function send(message: FromHost): void {
  process.send?.(message, undefined, undefined, (error) => error && leave());
}

process.on('message', (message: ToHost) => {
  if (message.type === 'start') scheduler = new Scheduler(message.settings, send);
  // While the runner parses files, another core can compile them. Which of them are selected shows only in the jobs.
  else if (message.type === 'prepare') compileAhead(message.files);
  else if (message.type === 'expect-many') scheduler?.startSecondThread();
  // The answer waits for one more look at the threads.
  else if (message.type === 'running')
    setTimeout(() => send({ type: 'running', jobs: scheduler?.running() ?? [] }), POLL_MS + 1);
  else {
    compileAheadOnly(message.jobs);
    scheduler?.add(message.jobs);
  }
});
process.on('disconnect', leave);
if (!process.connected) leave();
