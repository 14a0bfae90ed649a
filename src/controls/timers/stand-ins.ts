// Stays in front of Node's timers and clocks for good, because a shared package keeps what it took in an earlier test.
import { wrap, type Method } from '../intercept.js';
import type { StandInName, VirtualTime } from './virtual-time.program.js';

export const inForce: { time?: VirtualTime } = {};

export function installStandIns(): void {
  const timers = process.getBuiltinModule('timers');
  const promises = process.getBuiltinModule('timers/promises');

  function cover(owner: object, key: string, name: StandInName): Method {
    wrap(owner, key, (fn, self, args) =>
      inForce.time
        ? inForce.time.standIns[name](args, (...given) => Reflect.apply(fn, self, given), standIn)
        : Reflect.apply(fn, self, args),
    );
    const standIn = Reflect.get(owner, key) as Method;
    return standIn;
  }

  for (const name of ['setTimeout', 'setInterval', 'clearTimeout', 'clearInterval'] as const) {
    Reflect.set(globalThis, name, cover(timers, name, name));
  }
  cover(promises, 'setTimeout', 'sleep');
  cover(promises, 'setInterval', 'ticks');
  cover(Object.getPrototypeOf(promises.scheduler) as object, 'wait', 'wait');
  cover(AbortSignal, 'timeout', 'abortAfter');
  cover(Object.getPrototypeOf(performance) as object, 'now', 'now');
  cover(process.hrtime, 'bigint', 'nanoseconds');
  cover(process, 'hrtime', 'hrtime');
  cover(process, 'uptime', 'uptime');
}
