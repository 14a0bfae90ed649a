// Learns what a promise settles to without handling it, so that a rejection which nobody awaits stays unhandled.
import { types } from 'node:util';

type Handler = (value: unknown) => unknown;
type Method = (this: unknown, ...args: unknown[]) => unknown;

export interface Watcher {
  /** Whether it is the log's own work that is looking at the promise. */
  isOwnUse(): boolean;
  awaited(): void;
  returned: Handler;
  threw: Handler;
}

const { apply, defineProperty, deleteProperty, getOwnPropertyDescriptor, getPrototypeOf } = Reflect;
const PLAIN = Promise.prototype;
const plainThen = Reflect.get(PLAIN, 'then') as Method;

/** `await` passes by the `then` of a plain promise. But it reads `constructor` first, as `then` itself does. */
function watchPromise(promise: object, watcher: Watcher): boolean {
  // Another spy's, if that has returned the same promise.
  const earlier = getOwnPropertyDescriptor(promise, 'constructor');
  function get(): unknown {
    if (watcher.isOwnUse()) return PLAIN.constructor;
    if (earlier) defineProperty(promise, 'constructor', earlier);
    else deleteProperty(promise, 'constructor');
    watcher.awaited();
    apply(plainThen, promise, [watcher.returned, watcher.threw]);
    return promise.constructor;
  }
  return defineProperty(promise, 'constructor', { get, configurable: true });
}

/** Its `then` may start work, as that of a query builder does, so it is called only when its owner calls it. */
function watchThenable(thenable: Record<string, unknown>, then: Method, watcher: Watcher): boolean {
  const define = (key: string, value: unknown) =>
    defineProperty(thenable, key, { value, writable: true, configurable: true });
  function watched(this: unknown, onValue?: Handler | null, onError?: Handler | null): unknown {
    watcher.awaited();
    return apply(then, this, [
      (value: unknown) => (watcher.returned(value), onValue ? onValue(value) : value),
      (error: unknown) => {
        watcher.threw(error);
        if (!onError) throw error;
        return onError(error);
      },
    ]);
  }
  // These may go straight to a promise inside it.
  for (const key of ['catch', 'finally']) {
    if (typeof thenable[key] !== 'function') continue;
    define(key, function (this: unknown, ...args: unknown[]) {
      const next = apply(watched, this, []) as Record<string, Method>;
      return apply(next[key] as Method, next, args);
    });
  }
  return define('then', watched);
}

/** Says whether it is a promise or another thenable. It stays the same object, with all its members. */
export function watchResult(result: unknown, watcher: Watcher): boolean {
  const then = (result as { then?: unknown } | undefined)?.then;
  if (typeof then !== 'function') return false;
  return types.isPromise(result) && getPrototypeOf(result) === PLAIN && then === plainThen
    ? watchPromise(result, watcher)
    : watchThenable(result as Record<string, unknown>, then as Method, watcher);
}
