// What each of Node's timer functions and clocks does in virtual time. Bad arguments go to the real one, which refuses them.
import { callerOf } from '../../model/call-sites.js';
import type { Method } from '../intercept.js';
import { Timeout, type Timeline } from './timeline.js';

type StandIn = (args: unknown[], real: Method, standIn: Method) => unknown;

interface SleepOptions {
  signal?: AbortSignal;
  ref?: boolean;
}

// A DOM may put its own in their place.
const { AbortController, DOMException, Promise } = globalThis;

/** Node's own code times real things, such as a child process, and keeps its timers from test to test. */
const IN_NODE = /^node:(?!events$|internal\/process\/task_queues$)/;

function canSleep(delay: unknown, options: unknown = {}): boolean {
  if (typeof options !== 'object' || options === null) return false;
  const { signal, ref = true } = options as SleepOptions;
  const isWaiting = signal === undefined || (Object(signal) as Partial<AbortSignal>).aborted === false;
  return isWaiting && typeof ref === 'boolean' && (delay === undefined || typeof delay === 'number');
}

export function functionsOn(timeline: Timeline) {
  const starter =
    (repeats: boolean): StandIn =>
    (args, real, standIn) => {
      const [callback, delay, ...rest] = args;
      const place = callerOf(standIn) ?? '';
      if (typeof callback !== 'function' || IN_NODE.test(place)) return real(...args);
      const run = function (this: Timeout) {
        Reflect.apply(callback, this, rest);
      };
      return timeline.start(run, delay, { repeats, place });
    };

  const clear: StandIn = ([given], real) => {
    const isId = typeof given === 'number' || typeof given === 'string';
    const timer = (isId && timeline.byId.get(String(given))) || given;
    if (timer instanceof Timeout) timer.close();
    else real(timer);
  };

  /** With a signal that is aborted, `real` gives Node's own error. */
  function sleep(delay: unknown, value: unknown, options: unknown, real: () => unknown): unknown {
    // Older Nodes take a delay that is written as text.
    if (typeof delay === 'string') delay = Number(delay);
    if (!canSleep(delay, options)) return real();
    const { signal, ref = true } = (options ?? {}) as SleepOptions;
    return new Promise((resolve) => {
      const abort = () => (timer.close(), resolve(real()));
      const timer = timeline.start(() => (signal?.removeEventListener('abort', abort), resolve(value)), delay);
      if (!ref) timer.unref();
      signal?.addEventListener('abort', abort, { once: true });
    });
  }

  async function* ticks([delay, value, options]: unknown[], real: () => AsyncIterable<unknown, void>) {
    if (!canSleep(delay, options)) return yield* real();
    const { signal, ref = true } = (options ?? {}) as SleepOptions;
    let owed = 0;
    let wake: (() => void) | undefined;
    const timer = timeline.start(() => (owed++, wake?.()), delay, { repeats: true });
    const abort = () => (timer.close(), wake?.());
    if (!ref) timer.unref();
    signal?.addEventListener('abort', abort, { once: true });
    try {
      while (!signal?.aborted) {
        if (owed === 0) await new Promise<void>((resolve) => (wake = resolve));
        for (; owed > 0; owed--) yield value;
      }
      return yield* real();
    } finally {
      timer.close();
      signal?.removeEventListener('abort', abort);
    }
  }

  return {
    setTimeout: starter(false),
    setInterval: starter(true),
    clearTimeout: clear,
    clearInterval: clear,
    sleep: (args, real) => sleep(args[0], args[1], args[2], () => real(...args)),
    wait: (args, real) => sleep(args[0], undefined, args[1], () => real(...args)),
    ticks: (args, real) => ticks(args, () => real(...args) as AsyncIterable<unknown, void>),
    abortAfter([delay], real) {
      if (typeof delay !== 'number' || delay >>> 0 !== delay) return real(delay);
      const controller = new AbortController();
      const reason = () => new DOMException('The operation was aborted due to timeout', 'TimeoutError');
      timeline.start(() => controller.abort(reason()), delay).unref();
      return controller.signal;
    },
    now: () => timeline.read(),
    uptime: () => timeline.read() / 1000,
    nanoseconds: () => BigInt(timeline.read()) * 1_000_000n,
    hrtime([since], real) {
      if (since !== undefined) real(since);
      const [seconds, nanoseconds] = (since ?? [0, 0]) as [number, number];
      const now = timeline.read();
      const rest = (now % 1000) * 1e6 - nanoseconds;
      const borrowed = rest < 0 ? 1 : 0;
      return [Math.floor(now / 1000) - seconds - borrowed, rest + borrowed * 1e9];
    },
  } satisfies Record<string, StandIn>;
}

export type StandInName = keyof ReturnType<typeof functionsOn>;
export type StandIns = Record<StandInName, StandIn>;
