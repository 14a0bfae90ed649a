import type { Job } from 'bullmq';
import { environmentDifferences, readEnvironment } from '../../baselines/environment.js';
import type { Project } from '../../config/load-project.js';
import { errorLogOf } from '../../log/log-file.js';
import type { Outcome } from '../../model/outcome.js';
import { resultReader, type JobData } from './messages.js';

const LOST =
  'Its worker was lost twice while it ran. It may end the worker or use up its memory: run it without --queue.';

/** Gives the function that turns an ended job into outcomes. A job with no sound result fails its tests. */
export function outcomeReader({ logsDir, options }: Project): (job: Job, data: JobData) => Outcome[] {
  const recorded = readEnvironment(logsDir);
  const readResult = resultReader(options.maxLogMib);

  return ({ failedReason, returnvalue }, { tests }) => {
    const crashed = (error: string) =>
      tests.map((): Outcome => ({
        status: 'unfinished',
        reason: 'crashed',
        error,
        log: errorLogOf(error),
        isolation: options.isolation,
        durationMs: 0,
        console: '',
        warnings: [],
      }));
    if (failedReason?.startsWith('job stalled')) return crashed(LOST);
    if (failedReason) return crashed(`Its worker could not run it: ${failedReason.slice(0, 1000)}`);
    const result = readResult(returnvalue, tests.length);
    if ('fault' in result) return crashed(`Its worker sent a result with an invalid "${result.fault}".`);
    const environment =
      recorded.state === 'recorded' ? environmentDifferences(recorded.environment, result.environment) : undefined;
    return result.outcomes.map((outcome) => ({
      ...outcome,
      traces: options.showExceptions ? outcome.traces : undefined,
      environment,
    }));
  };
}
