// The host: a process of its own, because time zone, locale and native code's environment belong to a process.
import { killTree } from '../process-tree.js';
import type { FromHost, ToHost } from '../protocol.js';
import { Scheduler } from './scheduler.js';

let scheduler: Scheduler | undefined;
let isIdle = true;

/** While the runner parses files, another core can compile them. */
async function prepare(files: string[]): Promise<void> {
  const { precompile } = await import('../../loader/precompile.js');
  await precompile(process.cwd(), files, () => isIdle);
}

/** The runner is gone, and may have been killed, so nobody else will end the tests' processes. */
function leave(): void {
  killTree(process.pid);
}

function send(message: FromHost): void {
  process.send?.(message, undefined, undefined, (error) => error && leave());
}

process.on('message', (message: ToHost) => {
  if (message.type === 'start') scheduler = new Scheduler(message.settings, send);
  else if (message.type === 'prepare') void prepare(message.files);
  else scheduler?.add(message.jobs);
  isIdle = message.type !== 'jobs';
});
process.on('disconnect', leave);
if (!process.connected) leave();
