import type { Feature } from '../../run/feature.js';
import { defineWorker } from './command.js';

export const queue: Feature = {
  commands: defineWorker,
  hooks({ project }, features) {
    if (project.options.queue === undefined || project.options.dryRun) return undefined;
    // The workers run globalSetup, each on its own machine.
    return { startExecutor: async () => (await import('./coordinator.js')).startQueueExecutor(project, features) };
  },
};
