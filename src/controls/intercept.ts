// The ways in which controls change what is built into Node, and undo that.
import channels from 'node:diagnostics_channel';
import type { Undo } from './control.js';

export type Method = (...args: unknown[]) => unknown;

// Taken now, since a test's replacements are still there when its controls are undone.
const { defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect;

/** Last first, since a later change may have covered an earlier one. */
export const undoAll = (undos: (Undo | undefined)[]): void => undos.toReversed().forEach((undo) => undo?.());

/** Gives the undo of whatever is done to this property from now on. */
export function saveProperty(owner: object, key: PropertyKey): Undo {
  const saved = getOwnPropertyDescriptor(owner, key);
  return () => void (saved ? defineProperty(owner, key, saved) : deleteProperty(owner, key));
}

/** `Object.defineProperty`, with an undo. */
export function redefine(owner: object, key: PropertyKey, field: PropertyDescriptor): Undo {
  const undo = saveProperty(owner, key);
  Object.defineProperty(owner, key, field);
  return undo;
}

/** Subscribes to one of Node's diagnostics channels. */
export function listen<Message>(name: string, listener: (message: Message) => void): Undo {
  channels.subscribe(name, listener as (message: unknown) => void);
  return () => void channels.unsubscribe(name, listener as (message: unknown) => void);
}

const hiddenProxies = new WeakSet<object>();

/** A proxy that `util.types.isProxy` does not give away to a test. */
export function hiddenProxy<T extends object>(target: T, handler: ProxyHandler<T>): T {
  // Without a prototype, so that what a test adds to `Object.prototype` is not taken for a trap.
  const proxy = new Proxy(target, Object.setPrototypeOf(handler, null) as ProxyHandler<T>);
  hiddenProxies.add(proxy);
  return proxy;
}

export const isHiddenProxy = (value: unknown): boolean => hiddenProxies.has(value as object);

/** Gives a stand-in the name and length of the function whose place it takes. */
export function lookingLike<T extends object>(real: { name: string; length: number }, standIn: T): T {
  return Object.defineProperties(standIn, { name: { value: real.name }, length: { value: real.length } });
}

type Apply = (real: Method, self: unknown, args: unknown[]) => unknown;

/** Keeps the function's kind, name, length and members, such as `realpath.native` and `promisify.custom`. */
function standInFor(real: Method, apply: Apply): Method {
  // Only a proxy still reads as native code, which polyfills look for, or as `async` with no delay of its own.
  // The others are plain functions, because a new Node's `inspect` shows a proxy as one.
  const isNative = Function.prototype.toString.call(real).endsWith('[native code] }');
  if (isNative || Symbol.toStringTag in real) return hiddenProxy(real, { apply });
  const members: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(real);
  const isConstructible = (real.prototype as object | undefined)?.constructor === real;
  if (isConstructible) delete members.prototype;
  const forms: Record<'constructible' | 'method', Method> = {
    constructible: function (this: unknown, ...args) {
      return new.target ? (Reflect.construct(real, args) as unknown) : apply(real, this, args);
    },
    method(...args) {
      return apply(real, this, args);
    },
  };
  const standIn = isConstructible ? forms.constructible : forms.method;
  Reflect.setPrototypeOf(standIn, Reflect.getPrototypeOf(real));
  return Object.defineProperties(standIn, members);
}

/** Sends the calls of a method to `apply`, if this Node has it. The undo spares what another has put there since. */
export function wrap(owner: object, name: string, apply: Apply): Undo | undefined {
  const real: unknown = Reflect.get(owner, name);
  if (typeof real !== 'function') return undefined;
  const wasOwn = Object.hasOwn(owner, name);
  const wrapper = standInFor(real as Method, apply);
  Reflect.set(owner, name, wrapper);
  return () => {
    if (Reflect.get(owner, name) !== wrapper) return;
    if (wasOwn) Reflect.set(owner, name, real);
    else Reflect.deleteProperty(owner, name);
  };
}

type Listener = (self: unknown, args: unknown[]) => void;

/** Tells `listener` of each call of a method, just before it is made. */
export function before(owner: object, name: string, listener: Listener): Undo | undefined {
  return wrap(owner, name, (real, self, args) => (listener(self, args), Reflect.apply(real, self, args)));
}

/** `before`, for good, for the function at a path such as `Channel.prototype.subscribe`. Gives its place. */
export function intercept(root: object, path: string, listener: Listener): [owner: object, key: string] | undefined {
  const names = path.split('.');
  const name = names.pop() as string;
  const owner = Object(names.reduce<unknown>((object, key) => Reflect.get(Object(object), key), root)) as object;
  return before(owner, name, listener) && [owner, name];
}
