// Virtual time. The clock is in a bundle of its own, which only a test that asks for it loads.
import { nodeRequire } from '../../loader/own-files.js';
import { timeOf, type Moment } from '../../log/moment.js';
import { showTime } from '../clock.js';
import type { Control } from '../control.js';
import { realTime } from '../real-time.js';
import { installStandIns, inForce } from './stand-ins.js';
import type * as program from './virtual-time.program.js';

const START = Date.UTC(2000, 0);
const startOf = (now: Moment) => (now === false ? START : timeOf(now));

export const timers: Control = {
  prepare: installStandIns,
  beforeImport(test) {
    const { channel } = test;
    // Another runner's tests overlap, and it has fake timers of its own.
    if (test.timers !== 'virtual' || !channel) return;
    const { VirtualTime } = nodeRequire('./virtual-time.cjs') as typeof program;
    const fail = (error: string) => channel.stop({ type: 'failed', reason: 'timeout', error });
    const warn = (warning: string) => void test.recorder.warnings?.add(warning);
    const time = (inForce.time = new VirtualTime(realTime, startOf(test.settings.now), { fail, warn }));
    showTime(test, () => time.date());
    return () => {
      inForce.time = undefined;
      time.end();
    };
  },
  beforeCall(test, { now = test.settings.now }) {
    const { time } = inForce;
    if (!time) return;
    time.setDate(startOf(now));
    showTime(test, () => time.date());
  },
  beforeDrain: () => inForce.time?.stopJumping(),
};
