import type { Command } from 'commander';
import { addOptions, projectOf, refuseStrayFlags } from '../../commands/flags.js';
import { interruptibly } from '../../commands/interrupt.js';
import type { Feature } from '../../run/feature.js';

export function defineWorker(program: Command, features: Feature[]): void {
  const command = addOptions(program.command('worker'), 'worker');
  command.description("Run a queue's tests on this machine, until the run ends").action(async () => {
    refuseStrayFlags(command, 'Give the flag to the coordinator.');
    const project = await projectOf(command);
    process.exitCode = await interruptibly(async (signal) => {
      await (await import('./worker.js')).work(project, features, signal);
      return 0;
    });
  });
}
