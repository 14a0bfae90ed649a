import { types } from 'node:util';

export type Method = (this: unknown, ...args: unknown[]) => unknown;

export interface Observer {
  returned(value: unknown): void;
  threw(error: unknown): void;
}

/** Makes the call, and tells the observer how it ended before the caller can learn that. */
export function observe(method: Method, receiver: unknown, args: unknown[], observer: Observer): unknown {
  let result: unknown;
  try {
    result = method.apply(receiver, args);
  } catch (error) {
    observer.threw(error);
    throw error;
  }
  if (!types.isPromise(result)) return (observer.returned(result), result);
  const observed = result.then(
    (value) => (observer.returned(value), value),
    (error: unknown) => {
      observer.threw(error);
      throw error;
    },
  );
  // An async function's promise is new, so ours can stand for it, and a rejection that nobody handles is still reported.
  if (types.isAsyncFunction(method)) return observed;
  // Any other may be one that the caller knows, or have methods of its own.
  observed.catch(() => undefined);
  return result;
}

/** Gives a wrapper the name, length, kind and members of the function that it stands for. */
export function disguise<Wrapper extends object>(wrapper: Wrapper, original: object): Wrapper {
  const { prototype, arguments: _arguments, caller, ...members } = Object.getOwnPropertyDescriptors(original);
  return Object.setPrototypeOf(
    Object.defineProperties(wrapper, members),
    Object.getPrototypeOf(original) as object,
  ) as Wrapper;
}
