// Logs a test's HTTP requests, and answers them from a recording. The work is in a bundle of its own.
import timers from 'node:timers';
import { nodeRequire } from '../../loader/own-files.js';
import { UserError } from '../../model/user-error.js';
import type { Control } from '../control.js';
import type * as Program from './http.program.js';

// Saved here, since by the time that the bundle loads, virtual time stands in front of them.
const realTime: Program.RealTime = {
  setTimeout: timers.setTimeout,
  clearTimeout: timers.clearTimeout,
  now: performance.now.bind(performance),
};

let running: Program.Recorder | undefined;

export const recordedHttp: Control = {
  beforeControls(test) {
    if (!(test.literals.recordHttp ?? test.settings.recordHttp)) return undefined;
    const { start } = test.inputs.unseen(() => nodeRequire('./http.cjs') as typeof Program);
    const started = (running = start(test, realTime));
    return Promise.resolve(() => {
      running = undefined;
      started.stop();
    });
  },
  beforeCall(_, { recordHttp }) {
    if (recordHttp === undefined || recordHttp === (running !== undefined)) return;
    throw new UserError(
      `The setting "recordHttp" acts before the file is imported, so write it in this file as a literal: { recordHttp: ${recordHttp} }.`,
    );
  },
  finishLog: () => running?.finish(),
};
