import { promiseHooks } from 'node:v8';

/** For each promise made while a call was followed: whether anything has awaited it or called its `then`. */
const uses = new WeakMap<object, boolean>();
let followers = 0;
let stopHook: (() => void) | undefined;

/** Notes how promises are used, until the returned function is called. */
export function followPromises(): () => void {
  if (followers++ === 0) {
    stopHook = promiseHooks.onInit((promise, parent: Promise<unknown> | undefined) => {
      uses.set(promise, false);
      if (parent) uses.set(parent, true);
    }) as () => void;
  }
  return () => void (--followers === 0 && stopHook?.());
}

/** Runs `chain`, whose use of the promise does not count. */
export function unnoticed<T>(promise: Promise<unknown>, chain: () => T): T {
  const wasUsed = uses.get(promise) ?? true;
  const result = chain();
  uses.set(promise, wasUsed);
  return result;
}

/** The hook does not see the uses of a subclass's promise. */
export const isUnused = (promise: Promise<unknown>): boolean =>
  promise.constructor === Promise && uses.get(promise) === false;

/** A promise from before a call may have gained handlers while nothing was following. */
export function freshPromises(): { made: WeakSet<object>; stop: () => void } {
  const made = new WeakSet<object>();
  return { made, stop: promiseHooks.onInit((promise) => void made.add(promise)) as () => void };
}
