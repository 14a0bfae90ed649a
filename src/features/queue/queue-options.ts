import type { Project } from '../../config/load-project.js';
import { UserError } from '../../model/user-error.js';

export function queueOptionsOf({ options }: Project): { url: string; runId: string; timeout: number } {
  const { queue: url, runId, queueTimeout: timeout } = options;
  if (!url) throw new UserError('A worker needs --queue, with the URL of the Redis server that the run uses.');
  if (!runId)
    throw new UserError('--queue needs --run-id. Give the run and its workers the same one, such as the build number.');
  const local = options.coverage ? '--coverage' : options.inspectBrk && '--inspect-brk';
  if (local) throw new UserError(`${local} does not work with --queue. Leave one of them out.`);
  return { url, runId, timeout };
}
