import type { Command } from 'commander';
import { addOptions, projectOf, refuseStrayFlags } from '../../commands/flags.js';
import { interruptibly } from '../../commands/interrupt.js';
import { PATTERN_KEYS } from '../../config/option-groups.js';
import { keysFor } from '../../config/option-table.js';
import type { Feature } from '../../run/feature.js';

/** Choosing, judging and showing tests is the coordinator's part. */
const NOT_FOR_WORKERS = [
  ...PATTERN_KEYS,
  ...'dryRun update changed bail shard timings ci diff tee showExceptions coverage inspectBrk reporter'.split(' '),
];

export function defineWorker(program: Command, features: Feature[]): void {
  const keys = keysFor('flag').filter((key) => !NOT_FOR_WORKERS.includes(key));
  const command = addOptions(program.command('worker'), keys);
  command.description("Run a queue's tests on this machine, until the run ends").action(async () => {
    refuseStrayFlags(command, 'Give the flag to the coordinator.');
    const project = await projectOf(command);
    process.exitCode = await interruptibly(async (signal) => {
      await (await import('./worker.js')).work(project, features, signal);
      return 0;
    });
  });
}
