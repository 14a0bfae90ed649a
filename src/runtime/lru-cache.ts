import { shared } from './session.js';

interface LruOptions<Args> {
  /** How many results to keep. The default is 128. */
  max?: number;
  /** Calls with the same key, as a `Map` sees it, share a result. By default they must have the same arguments. */
  key?: (...args: Args & unknown[]) => unknown;
}

/** A key that is equal for the same values: primitives by value, objects by identity. */
function createKeyOfValues(): (values: unknown[]) => string {
  const ids = new WeakMap<WeakKey, number>();
  let count = 0;
  const describe = (value: unknown): string => {
    const registered = typeof value === 'symbol' ? Symbol.keyFor(value) : undefined;
    if (registered !== undefined) return `symbol ${registered}`;
    if (Object(value) !== value && typeof value !== 'symbol') {
      return `${typeof value} ${Object.is(value, -0) ? '-0' : String(value)}`;
    }
    if (!ids.has(value as WeakKey)) ids.set(value as WeakKey, count++);
    return `#${ids.get(value as WeakKey)}`;
  };
  return (values) => JSON.stringify(values.map(describe));
}

/**
 * Remembers the results of the latest calls; a promise that rejects is forgotten.
 * Under test every call runs `fn`, so that its lines are logged, unless `enableLruCache` is on.
 */
export function lruCache<This, Args extends unknown[], Result>(
  fn: (this: This, ...args: Args) => Result,
  { max = 128, key }: LruOptions<Args> = {},
): (this: This, ...args: Args) => Result {
  if (!(max >= 1)) throw new RangeError(`lruCache needs a max of 1 or more, and got ${String(max)}.`);
  const results = new Map<unknown, Result>();
  const keyOfValues = createKeyOfValues();

  return function (...args) {
    if (shared.session?.enableLruCache === false) return fn.apply(this, args);
    const id = key ? key(...args) : keyOfValues([this, ...args]);
    const isKnown = results.has(id);
    const result = isKnown ? (results.get(id) as Result) : fn.apply(this, args);
    results.delete(id);
    const kept = isKnown || !(result instanceof Promise) ? result : (forgetOnRejection(result) as Result);
    results.set(id, kept);
    if (results.size > max) results.delete(results.keys().next().value);
    return kept;

    function forgetOnRejection(promise: Promise<unknown>): Promise<unknown> {
      return promise.catch((error: unknown) => {
        if (results.get(id) === kept) results.delete(id);
        throw error;
      });
    }
  };
}
