// Settings that are not literals show only once the test's file has run, and may then call for another place.
import type { TestSettings } from '../../options/types.js';
import type { Job, Placement } from '../protocol.js';
import type { WorkerSettings } from '../worker-settings.js';

/** Where the job has to start again. Undefined if it is in the right place. */
export function placeToMoveTo(job: Job, settings: WorkerSettings, own: TestSettings): Placement | undefined {
  const { movedFor } = job;
  const needsProcess = movedFor !== undefined || job.isSuspect || settings.gpus.length > 0 || settings.inspectBrk;
  const isolation = job.isolation === 'process' && needsProcess ? 'process' : (own.isolation ?? settings.isolation);
  const serial = own.serial === true || job.serial;
  const timers = own.timers ?? settings.timers;
  const isInPlace = isolation === job.isolation && serial === job.serial && timers === (job.timers ?? settings.timers);
  return isInPlace ? undefined : { isolation, serial, timers, movedFor };
}
