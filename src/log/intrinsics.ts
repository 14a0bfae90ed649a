// Saved at load, because a test may replace a global or a method and still log, and because a subclass may override one.

export const { getOwnPropertyDescriptor, getOwnPropertySymbols, getPrototypeOf, hasOwn, is, keys } = Object;
export const { isArray } = Array;
export const objectPrototype = Object.prototype;
export const arrayPrototype = Array.prototype;
export const Bytes = Uint8Array;
export const { keyFor } = Symbol;

const { apply } = Reflect;

/** A method or a getter as a function of its receiver. These work on values from any realm. */
function saved<Result>(owner: object, key: PropertyKey): (receiver: unknown, ...args: unknown[]) => Result {
  const property: { get?: unknown; value?: unknown } | undefined = getOwnPropertyDescriptor(owner, key);
  const method = (property?.get ?? property?.value) as (...args: unknown[]) => Result;
  return (receiver, ...args) => apply(method, receiver, args);
}

const typedArrayPrototype = getPrototypeOf(Uint8Array.prototype) as object;

export const objectTag = saved<string>(objectPrototype, 'toString');
export const functionSource = saved<string>(Function.prototype, 'toString');
export const isEnumerable = saved<boolean>(objectPrototype, 'propertyIsEnumerable');
export const dateTime = saved<number>(Date.prototype, 'getTime');
export const dateText = saved<string>(Date.prototype, 'toISOString');
export const regExpSource = saved<string>(RegExp.prototype, 'source');
export const regExpFlags = saved<string>(RegExp.prototype, 'flags');
export const mapEntries = saved<Iterable<[unknown, unknown]>>(Map.prototype, 'entries');
export const setValues = saved<Iterable<unknown>>(Set.prototype, 'values');
export const typedArrayName = saved<string>(typedArrayPrototype, Symbol.toStringTag);
export const typedArrayLength = saved<number>(typedArrayPrototype, 'length');
export const unbox = {
  Number: saved<unknown>(Number.prototype, 'valueOf'),
  String: saved<string>(String.prototype, 'valueOf'),
  Boolean: saved<unknown>(Boolean.prototype, 'valueOf'),
  BigInt: saved<unknown>(BigInt.prototype, 'valueOf'),
  Symbol: saved<unknown>(Symbol.prototype, 'valueOf'),
};
