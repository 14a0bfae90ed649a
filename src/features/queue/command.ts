import type { Command } from 'commander';
import { keysFor } from '../../config/option-table.js';
import type * as Queue from './index.js';
import { PATTERN_KEYS } from '../../run/hints.js';
import { loadBundle } from '../../runtime/own-bundle.js';
import { addOptions, projectOf, refuseStrayFlags } from '../../commands/flags.js';
import { interruptibly } from '../../commands/interrupt.js';

/** Choosing, judging and showing tests is the coordinator's part. */
const NOT_FOR_WORKERS = [
  ...PATTERN_KEYS,
  ...'dryRun update changed bail shard timings ci diff tee showExceptions coverage inspectBrk reporter'.split(' '),
];

export function defineWorker(program: Command): void {
  const keys = keysFor('flag').filter((key) => !NOT_FOR_WORKERS.includes(key));
  const command = addOptions(program.command('worker'), keys);
  command.description("Run a queue's tests on this machine, until the run ends").action(async () => {
    refuseStrayFlags(command, 'Give the flag to the coordinator.');
    const project = await projectOf(command);
    process.exitCode = await interruptibly(async (signal) => {
      await loadBundle<typeof Queue>('queue').work(project, signal);
      return 0;
    });
  });
}
