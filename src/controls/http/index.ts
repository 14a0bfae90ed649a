// Logs a test's HTTP requests, and answers them from a recording. The work is in a bundle of its own.
import { nodeRequire } from '../../loader/own-files.js';
import { requireLiteral, type Control } from '../control.js';
import { realTime } from '../real-time.js';
import type * as Program from './http.program.js';

let running: Program.Recorder | undefined;

export const recordedHttp: Control = {
  beforeControls(test) {
    if (!(test.sent.literals?.recordHttp ?? test.settings.recordHttp)) return undefined;
    const { start } = test.inputs.unseen(() => nodeRequire('./http.cjs') as typeof Program);
    const started = (running = start(test, realTime));
    return Promise.resolve(() => {
      running = undefined;
      started.stop();
    });
  },
  beforeCall: (_, own) => void requireLiteral('recordHttp', own.recordHttp, running !== undefined),
  finishLog: () => running?.finish(),
};
