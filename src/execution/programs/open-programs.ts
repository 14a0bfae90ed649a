// All that a worker holds of `command` and `workspace` until a test calls one.
import type { OwnSettings } from '../../controls/control.js';
import { nodeRequire } from '../../loader/own-files.js';
import type { Observed } from '../../log/circumstances.js';
import type { Slot, Programs } from '../../runtime/session.js';
import type { HostSettings } from '../worker-settings.js';
import type { Channel } from '../worker/channel.js';
import type { InputTracker } from '../worker/input-tracker.js';
import type { Recorder } from '../worker/recorder.js';

/** The running test. */
export interface Owner {
  readonly settings: HostSettings;
  readonly own: OwnSettings;
  readonly channel: Channel;
  readonly recorder: Recorder;
  readonly inputs: InputTracker;
  readonly observed?: Observed;
  reserve(): Slot | undefined;
}

export type CreatePrograms = (test: Owner, startingVariables: NodeJS.ProcessEnv) => Programs;

const startingVariables = { ...process.env };

export function openPrograms(test: Owner): Programs {
  const load = () => nodeRequire('./programs.cjs') as { createPrograms: CreatePrograms };
  return test.inputs.unseen(() => load().createPrograms(test, startingVariables));
}
