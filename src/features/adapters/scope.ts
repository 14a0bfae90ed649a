import type { AsyncLocalStorage } from 'node:async_hooks';
import { setClock } from '../../runtime/clock.js';
import { createRandom } from '../../runtime/random.js';
import { shared, type Session } from '../../runtime/session.js';
import type { Collector } from './collector.js';

/** The call of `regtest` that the running code belongs to. */
interface Scope {
  collector: Collector;
  /** The innermost `capture` around it that has not ended. */
  capture?: () => Capture | undefined;
}

export interface Capture {
  console: Console;
  write(stream: 'stdout' | 'stderr', bytes: Uint8Array | string): void;
}

/** Jest evaluates this module again after `resetModules`, and there must still be one of each. */
export function onceAGlobal<T>(name: string, create: () => T): T {
  const key = Symbol.for(`difflogtest.${name}`);
  if (!(key in globalThis)) Object.defineProperty(globalThis, key, { value: create() });
  return Reflect.get(globalThis, key) as T;
}

/** Keeps a change in force for as long as anyone holds it. Calling the result takes hold, and gives the release. */
export function whileHeld(apply: () => () => void): () => () => void {
  let holders = 0;
  let undo: () => void;
  return () => {
    if (holders++ === 0) undo = apply();
    return () => {
      if (--holders === 0) undo();
    };
  };
}

function followScopes(): AsyncLocalStorage<Scope | undefined> {
  let outerSession = shared.session;
  Object.defineProperty(shared, 'session', {
    get: () => currentScope()?.collector ?? outerSession,
    set: (session?: Session) => (outerSession = session),
  });

  // In place from the import on, because packages keep their own reference to `Math.random`.
  let outerRandom = Math.random;
  const reseed = (seed: number) => {
    const sequence = currentScope()?.collector.random ?? (outerRandom = createRandom());
    sequence.reseed(seed);
  };
  Math.random = shared.random = Object.assign(() => (currentScope()?.collector.random ?? outerRandom)(), { reseed });
  return new (process.getBuiltinModule('async_hooks').AsyncLocalStorage)();
}

export const scopes = onceAGlobal('scopes', followScopes);

/** Work that outlives its test is outside any. */
export function currentScope(): Scope | undefined {
  const scope = scopes.getStore();
  return scope?.collector.isOpen ? scope : undefined;
}

export const holdClock = onceAGlobal('clock', () => {
  const RealDate = Date;
  return whileHeld(() => {
    // A fake clock of the host's was put there on purpose.
    if (Date !== RealDate) return () => undefined;
    setClock((realNow) => currentScope()?.collector.time ?? realNow());
    return () => setClock(undefined);
  });
});
