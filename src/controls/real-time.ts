// Node's own timers and clock, for the runner's waiting, which neither virtual time nor a test's fakes may touch.
const { setTimeout, setInterval, setImmediate, clearTimeout } = process.getBuiltinModule('timers');

/** A bundle that loads during a test would find stand-ins here, so it has to be handed the worker's. */
export const realTime = { setTimeout, setInterval, setImmediate, clearTimeout, now: performance.now.bind(performance) };

export type RealTime = typeof realTime;

export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** Waits for the work, or until the time is up. */
export async function atMost(ms: number, work: Promise<unknown>, time: RealTime): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([work, new Promise<void>((resolve) => (timer = time.setTimeout(resolve, ms)))]);
  time.clearTimeout(timer);
}
