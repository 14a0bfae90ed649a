import { NO_EXECUTOR } from '../../execution/executor.js';
import { notStarted } from '../../model/outcome.js';
import type { Feature } from '../../run/feature.js';

/** `--dry-run`: lists the selected tests, and starts neither a worker nor git. */
export const dryRun: Feature = {
  hooks: ({ project }) =>
    project.options.dryRun
      ? {
          startExecutor: () => NO_EXECUTOR,
          narrow: (selection) => ({ ...selection, isPartial: true }),
          aroundTest: () => Promise.resolve(notStarted('dry-run')),
        }
      : undefined,
};
