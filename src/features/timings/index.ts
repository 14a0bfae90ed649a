import type { Feature } from '../../run/feature.js';
import { keepDurations, readTimings, startingOrder } from './durations.js';
import { packageAdvice, slowPackagesOf, type Timing } from './slow-packages.js';

export { estimator, readTimings, type Durations } from './durations.js';

/** Starts slow tests first, and says when packages are what makes them slow. */
export const timings: Feature = {
  hooks({ project }) {
    if (project.options.dryRun) return undefined;
    const measured: Timing[] = [];
    return {
      narrow: (selection) => ({ ...selection, tests: startingOrder(project, selection.tests, readTimings(project)) }),
      onVerdict: (_verdict, _test, { isolation, durationMs, packageMs }) =>
        void measured.push({ isolation, durationMs, packageMs }),
      onEnd({ selection, verdicts, paragraphs }) {
        keepDurations(project.root, selection.found.tests, verdicts);
        const slow = slowPackagesOf(measured, project.options);
        if (slow) paragraphs.push(packageAdvice(slow));
      },
    };
  },
};
