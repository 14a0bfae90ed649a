import type { Command } from 'commander';
import { addOptions, perform, refuseStrayFlags } from '../../commands/flags.js';
import type { Feature } from '../../run/feature.js';

function defineWorker(program: Command, features: Feature[]): void {
  const command = addOptions(program.command('worker'), 'worker');
  command.description("Run a queue's tests on this machine, until the run ends").action(async () => {
    refuseStrayFlags(command, 'Give the flag to the coordinator.');
    await perform(command, async (project, signal) => {
      await (await import('./worker.js')).work(project, features, signal);
      return 0;
    });
  });
}

export const queue: Feature = {
  commands: defineWorker,
  hooks({ project }, features) {
    if (project.options.queue === undefined || project.options.dryRun) return undefined;
    // The workers run globalSetup, each on its own machine.
    return { startExecutor: async () => (await import('./coordinator.js')).startQueueExecutor(project, features) };
  },
};
