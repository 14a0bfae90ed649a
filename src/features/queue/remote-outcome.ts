import type { Job } from 'bullmq';
import { environmentDifferences, readEnvironment } from '../../baselines/environment.js';
import type { Project } from '../../config/load-project.js';
import type { Outcome } from '../../model/outcome.js';
import { makeLog } from '../../log/log-file.js';
import { placesOf } from '../../log/places.js';
import { readResult, type JobData } from './messages.js';

const LOST =
  'Its worker was lost twice while it ran. It may end the worker or use up its memory: run it without --queue.';

/** Gives the function that turns an ended job into an outcome. A job with no sound result is a failed test. */
export function outcomeReader({ root, logsDir, options }: Project): (job: Job, data: JobData) => Outcome {
  const recorded = readEnvironment(logsDir);
  const bare = { rules: [], places: placesOf(root), converters: { pre: [], post: [] } };

  function crashed(data: JobData, error: string): Outcome {
    const log = 'facts' in data ? '' : makeLog({ entries: [], ending: 'error', text: error }, bare).log;
    const { isolation } = options;
    return { status: 'unfinished', reason: 'crashed', error, log, isolation, durationMs: 0, console: '', warnings: [] };
  }

  return ({ failedReason, returnvalue }, data) => {
    if (failedReason?.startsWith('job stalled')) return crashed(data, LOST);
    if (failedReason) return crashed(data, `Its worker could not run it: ${failedReason.slice(0, 1000)}`);
    const result = readResult(returnvalue, data, options.maxLogMib);
    if ('fault' in result) return crashed(data, `Its worker sent a result with an invalid "${result.fault}".`);
    const { outcome, environment } = result;
    if (!options.showExceptions) delete outcome.traces;
    if (recorded.state !== 'recorded') return outcome;
    return { ...outcome, environment: environmentDifferences(recorded.environment, environment) };
  };
}
