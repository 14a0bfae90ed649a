// While a call waits, another may change its object. A replay of the first alone would then never leave the same.
import { AsyncLocalStorage } from 'node:async_hooks';

export interface Flight {
  isOverlapped: boolean;
  /** Makes the call, so that those which it leads to count as part of it. */
  run<T>(call: () => T): T;
  end(): void;
}

const callers = new AsyncLocalStorage<Flight[]>();
const flights = new WeakMap<object, Set<Flight>>();

/** Following calls slows every promise. */
export const stopFollowingCalls = (): void => callers.disable();

/** `values` are the call's object and arguments. */
export function startFlight(values: unknown[]): Flight {
  const outer = callers.getStore() ?? [];
  const shared = values.flatMap((value) => {
    if (Object(value) !== value) return [];
    if (!flights.has(value as object)) flights.set(value as object, new Set());
    return [flights.get(value as object) as Set<Flight>];
  });
  const others = shared.flatMap((each) => [...each]).filter((other) => !outer.includes(other));
  for (const other of others) other.isOverlapped = true;
  const flight: Flight = {
    isOverlapped: others.length > 0,
    run: (call) => callers.run([...outer, flight], call),
    end: () => shared.forEach((each) => each.delete(flight)),
  };
  for (const each of shared) each.add(flight);
  return flight;
}
