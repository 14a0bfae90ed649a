// Puts code of ours in front of a built-in function.
import type { Undo } from './control.js';

export type Method = (...args: unknown[]) => unknown;

/** Sends the calls of a method to `apply`, if this Node has it. The undo spares what another has put there since. */
export function wrap(
  owner: object,
  name: string,
  apply: (real: Method, self: unknown, args: unknown[]) => unknown,
): Undo | undefined {
  const real: unknown = Reflect.get(owner, name);
  if (typeof real !== 'function') return undefined;
  const wasOwn = Object.hasOwn(owner, name);
  // A proxy keeps the function's name, length and members, such as `realpath.native` and `promisify.custom`.
  const wrapper = new Proxy(real as Method, { apply });
  Reflect.set(owner, name, wrapper);
  return () => {
    if (Reflect.get(owner, name) !== wrapper) return;
    if (wasOwn) Reflect.set(owner, name, real);
    else Reflect.deleteProperty(owner, name);
  };
}

/** Has `before` called ahead of the function at a path such as `Channel.prototype.subscribe`. Gives its place. */
export function intercept(
  root: object,
  path: string,
  before: (self: unknown, args: unknown[]) => void,
): [owner: object, key: string] | undefined {
  const names = path.split('.');
  const name = names.pop() as string;
  const owner = Object(names.reduce<unknown>((object, key) => Reflect.get(Object(object), key), root)) as object;
  const undo = wrap(owner, name, (real, self, args) => (before(self, args), Reflect.apply(real, self, args)));
  return undo && [owner, name];
}
