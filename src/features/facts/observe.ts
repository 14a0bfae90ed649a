// Calls a function and reports how it ended, without changing what its caller sees.
import { setImmediate } from 'node:timers';
import { types } from 'node:util';
import { followPromises, freshPromises, isUnused, unnoticed } from './promise-uses.js';

export type Method = (this: unknown, ...args: unknown[]) => unknown;

export interface Observer {
  returned(value: unknown, isAsync?: true): void;
  threw(error: unknown, isAsync?: true): void;
}

/** Makes the call, and tells the observer how it ended before the caller can learn that. */
export function observe(method: Method, receiver: unknown, args: unknown[], observer: Observer): unknown {
  const isAsync = types.isAsyncFunction(method);
  const unfollow = isAsync ? undefined : followPromises();
  const fresh = isAsync ? undefined : freshPromises();
  let result: unknown;
  try {
    result = method.apply(receiver, args);
  } catch (error) {
    observer.threw(error);
    throw error;
  } finally {
    fresh?.stop();
    if (!types.isPromise(result)) unfollow?.();
  }
  if (!types.isPromise(result)) return (observer.returned(result), result);
  const promise = result;
  const observed = unnoticed(promise, () =>
    promise.then(
      (value) => (observer.returned(value, true), value),
      (error: unknown) => {
        observer.threw(error, true);
        throw error;
      },
    ),
  );
  // An async function's promise is new, so ours can stand for it, and a rejection that nobody handles is still reported.
  if (isAsync) return observed;
  // Any other may be one that the caller knows, or have methods of its own. Looking at it has marked it as handled,
  // so a rejection that nothing else takes up is raised again.
  observed.then(unfollow, (error: Error) =>
    setImmediate(() => {
      unfollow?.();
      if (fresh?.made.has(promise) && isUnused(promise)) void Promise.reject(error);
    }),
  );
  return promise;
}

/** Gives a wrapper the name, length, kind and members of the function that it stands for. */
export function disguise<Wrapper extends object>(wrapper: Wrapper, original: object): Wrapper {
  const { prototype, arguments: _arguments, caller, ...members } = Object.getOwnPropertyDescriptors(original);
  return Object.setPrototypeOf(
    Object.defineProperties(wrapper, members),
    Object.getPrototypeOf(original) as object,
  ) as Wrapper;
}
