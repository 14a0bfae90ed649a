/**
 * Has `before` called ahead of the function at a path such as `Channel.prototype.subscribe`, if this Node has it.
 * Returns the property that it replaced.
 */
export function intercept(
  root: object,
  path: string,
  before: (self: unknown, args: unknown[]) => void,
): [owner: object, key: string] | undefined {
  const names = path.split('.');
  const name = names.pop() as string;
  const owner = names.reduce<unknown>((object, key) => (object as Record<string, unknown> | undefined)?.[key], root);
  const original = (owner as Record<string, unknown> | undefined)?.[name];
  if (typeof original !== 'function') return undefined;
  // A proxy keeps the function's name, length and members, such as `realpath.native` and `promisify.custom`.
  const intercepted = new Proxy(original, {
    apply(target, self, args: unknown[]) {
      before(self, args);
      return Reflect.apply(target, self, args) as unknown;
    },
  });
  Reflect.set(owner as object, name, intercepted);
  return [owner as object, name];
}
