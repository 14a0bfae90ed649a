// `process.env` is a proxy while it is watched. This keeps that from showing.
import { inspect, types } from 'node:util';
import { MessagePort } from 'node:worker_threads';
import { hiddenProxy, isHiddenProxy, wrap } from '../../controls/intercept.js';

type Variables = NodeJS.ProcessEnv;

const watched = new WeakSet<object>();

/** A copy with a plain object in place of `process.env`. What does not lead there is left for Node to clone. */
function withPlainVariables(value: unknown, copies = new Map<unknown, object>()): unknown {
  if (copies.has(value)) return copies.get(value);
  if (!leadsToVariables(value)) return value;
  const copy = (inner: unknown) => withPlainVariables(inner, copies);
  const start = <T extends object>(empty: T) => (copies.set(value, empty), empty);
  if (value instanceof Map) {
    const map = start(new Map());
    for (const [key, item] of value) map.set(copy(key), copy(item));
  } else if (value instanceof Set) {
    const set = start(new Set());
    for (const item of value) set.add(copy(item));
  } else {
    const object = start(Array.isArray(value) ? new Array<unknown>(value.length) : {});
    for (const [key, item] of Object.entries(value as object)) Reflect.set(object, key, copy(item));
  }
  return copies.get(value);
}

function leadsToVariables(value: unknown): boolean {
  const found = new Set([value]);
  for (const each of found) {
    if (typeof each !== 'object' || each === null || ArrayBuffer.isView(each)) continue;
    if (watched.has(each)) return true;
    const isCollection = each instanceof Map || each instanceof Set;
    const fields = Object.values(Object.getOwnPropertyDescriptors(each));
    for (const inner of isCollection ? each : fields.map((field): unknown => field.value)) found.add(inner);
  }
  return false;
}

/** Cloning refuses any proxy. A `Worker` and a `BroadcastChannel` send their data through a port too. */
function allowCloning(): void {
  for (const [owner, name] of [
    [globalThis, 'structuredClone'],
    [MessagePort.prototype, 'postMessage'],
  ] as const) {
    wrap(owner, name, (real, self, args) => {
      try {
        return Reflect.apply(real, self, args);
      } catch (error) {
        if ((error as Error | undefined)?.name !== 'DataCloneError' || !leadsToVariables(args[0])) throw error;
        return Reflect.apply(real, self, args.with(0, withPlainVariables(args[0])));
      }
    });
  }
}

/** Called once, before anything is watched. */
export function hideProxies(): void {
  allowCloning();
  wrap(types, 'isProxy', (real, _, [value]) => real(value) && !isHiddenProxy(value));
}

function showVariables(this: Variables): Variables {
  return { ...this };
}

/** `inspect` goes round a proxy's traps to its target. So the target is a copy, which leads it back to the traps. */
function behindCopy(variables: Variables): Variables {
  const copy = Object.defineProperty({ ...variables }, inspect.custom, { value: showVariables, configurable: true });
  const copied = (name: string | symbol, isDone: boolean) => {
    if (Object.hasOwn(variables, name)) Reflect.set(copy, name, Reflect.get(variables, name));
    else Reflect.deleteProperty(copy, name);
    return isDone;
  };
  return hiddenProxy(copy, {
    get: (_, name): unknown => (name === inspect.custom ? showVariables : Reflect.get(variables, name)),
    set: (_, name, value) => copied(name, Reflect.set(variables, name, value)),
    deleteProperty: (_, name) => copied(name, Reflect.deleteProperty(variables, name)),
    defineProperty: (_, name, field) => copied(name, Reflect.defineProperty(variables, name, field)),
    has: (_, name) => Reflect.has(variables, name),
    ownKeys: () => Reflect.ownKeys(variables),
    getOwnPropertyDescriptor: (_, name) => Reflect.getOwnPropertyDescriptor(variables, name),
    getPrototypeOf: () => Reflect.getPrototypeOf(variables),
    preventExtensions: () => false,
  });
}

/** Gives what is to take the place of `variables`. */
export function watchVariables(handler: ProxyHandler<Variables>, variables = process.env): Variables {
  const proxy = hiddenProxy(watched.has(variables) ? variables : behindCopy(variables), handler);
  watched.add(proxy);
  return proxy;
}

/** On Windows a process's variables ignore case, but a thread's copy of them does not. */
export function ignoringCase(variables: Variables): Variables {
  const spelled = (name: string | symbol) =>
    typeof name !== 'string' || Object.hasOwn(variables, name)
      ? name
      : (Object.keys(variables).find((key) => key.toUpperCase() === name.toUpperCase()) ?? name);
  const handler: ProxyHandler<Variables> = {
    get: (target, name): unknown => Reflect.get(target, spelled(name)),
    set: (target, name, value) => Reflect.set(target, spelled(name), value),
    has: (target, name) => Reflect.has(target, spelled(name)),
    deleteProperty: (target, name) => Reflect.deleteProperty(target, spelled(name)),
    defineProperty: (target, name, field) => Reflect.defineProperty(target, spelled(name), field),
    getOwnPropertyDescriptor: (target, name) => Reflect.getOwnPropertyDescriptor(target, spelled(name)),
  };
  return watchVariables(handler, variables);
}
