// A library's windows have classes in common: jsdom's a few, happy-dom's nearly all. What a test does to them is undone.
import { isObject } from '../../log/primitives.js';
import type { Undo } from '../control.js';
import { lookingLike } from '../intercept.js';
import { isFromWindow } from './globals.js';
import { namesOf, type DomWindow } from './window.js';

/** The classes and prototypes that both windows lead to. */
export function sharedObjectsOf(one: DomWindow, other: DomWindow): Set<object> {
  const shared = new Set<object>();
  const seen = new Set<object>();
  const compare = (a: unknown, b: unknown): void => {
    if (!isObject(a) || !isObject(b) || seen.has(a)) return;
    seen.add(a);
    if (a === b) shared.add(a);
    compare(Reflect.getPrototypeOf(a), Reflect.getPrototypeOf(b));
    if (typeof a === 'function') compare(a.prototype, Reflect.get(b, 'prototype'));
  };
  for (const name of namesOf(one).filter(isFromWindow)) compare(Reflect.get(one, name), Reflect.get(other, name));
  return shared;
}

/**
 * `Object.defineProperty(window, 'matchMedia', { value })` is the usual way to fill a library's gaps. It makes a
 * property that cannot be removed, which would cost a new thread for each test, so this makes it configurable.
 */
export function keepRemovable(shared: Set<object>): Undo {
  const isLasting = (object: unknown) => object === globalThis || shared.has(object as object);
  const removable = (object: object, key: PropertyKey, field: PropertyDescriptor) =>
    isObject(field) && Reflect.getOwnPropertyDescriptor(object, key)?.configurable !== false
      ? (Object.create(field, { configurable: { value: true } }) as PropertyDescriptor)
      : field;
  const allRemovable = (object: object, fields: Record<PropertyKey, PropertyDescriptor>) =>
    Object.fromEntries(
      Reflect.ownKeys({ ...fields }).map((key) => [key, removable(object, key, fields[key] as PropertyDescriptor)]),
    );

  const { defineProperty, defineProperties } = Object;
  // Plain functions, since packages call these thousands of times as they load. Bound, to read as native code.
  const one = (object: object, key: PropertyKey, field: PropertyDescriptor) =>
    defineProperty(object, key, isLasting(object) ? removable(object, key, field) : field);
  const many = (object: object, fields: PropertyDescriptorMap) =>
    defineProperties(object, isLasting(object) ? allRemovable(object, fields) : fields);
  Object.assign(Object, {
    defineProperty: lookingLike(defineProperty, one.bind(null)),
    defineProperties: lookingLike(defineProperties, many.bind(null)),
  });
  return () => Object.assign(Object, { defineProperty, defineProperties });
}
