import type { Feature } from '../../run/feature.js';
import { defineServe } from './command.js';

export const reviewPage: Feature = {
  commands: defineServe,
  reporters: {
    html: async (project, features, output) =>
      (await import('./html-report.js')).htmlReporter(project, features, output),
  },
};
