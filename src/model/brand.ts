/** Makes `instanceof` accept the instances of this class's twin in another build or copy of the package. */
export function brand(type: { prototype: object }, name: string): void {
  const mark = Symbol.for(`difflogtest.${name}`);
  Object.defineProperty(type.prototype, mark, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: unknown, value: unknown): boolean {
      // A subclass inherits this method, and has no twin.
      if (this !== type) return Function.prototype[Symbol.hasInstance].call(this, value);
      return typeof value === 'object' && value !== null && mark in value;
    },
  });
}
