// Follows which call of `regtest` the running code belongs to, since a host may run several at once.
import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Capture } from '../../controls/console.js';
import { CONTROLS } from '../../controls/list.js';
import { switchMathRandom } from '../../controls/seeds.js';
import { shared, type Session } from '../../runtime/session.js';
import type { Collector } from './collector.js';

/** The call of `regtest` that the running code belongs to. */
interface Scope {
  collector: Collector;
  /** The innermost `capture` around it that has not ended. */
  capture?: () => Capture | undefined;
}

/** Jest evaluates this module again after `resetModules`, and there must still be one of each. */
export function onceAGlobal<T>(name: string, create: () => T): T {
  const key = Symbol.for(`difflogtest.${name}`);
  if (!(key in globalThis)) Object.defineProperty(globalThis, key, { value: create() });
  return Reflect.get(globalThis, key) as T;
}

function followScopes(): AsyncLocalStorage<Scope | undefined> {
  let outerSession = shared.session;
  Object.defineProperty(shared, 'session', {
    get: () => currentScope()?.collector ?? outerSession,
    set: (session?: Session) => (outerSession = session),
  });

  // In place from the import on, because packages keep their own reference to `Math.random`.
  switchMathRandom();
  return new (process.getBuiltinModule('async_hooks').AsyncLocalStorage)();
}

export const scopes = onceAGlobal('scopes', followScopes);
export const controls = onceAGlobal('controls', () => CONTROLS);

/** Work that outlives its test is outside any. */
export function currentScope(): Scope | undefined {
  const scope = scopes.getStore();
  return scope?.collector.isListening ? scope : undefined;
}
