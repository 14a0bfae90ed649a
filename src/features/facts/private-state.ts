import { types } from 'node:util';
import { inspectPrivateMembers } from '../../log/inspector.js';
import { outlineOf } from './class-outline.js';

/** What compilers make of a `#private` field. */
const LOWERED = /__private(?:Get|Set|Add)|_{1,2}classPrivateField|_class_private_field/;

type Privacy = 'none' | 'native' | 'lowered';

const privacies = new WeakMap<object, Privacy>();

function privacyOfClass(type: unknown): Privacy {
  if (typeof type !== 'function') return 'none';
  let privacy = privacies.get(type);
  if (privacy === undefined) {
    const source = Function.prototype.toString.call(type);
    const inherited = privacyOfClass(Object.getPrototypeOf(type));
    // The platform's own classes are stored by what they show.
    const isPlatforms = Reflect.get(globalThis, type.name) === type;
    privacy = isPlatforms
      ? 'none'
      : LOWERED.test(source) || inherited === 'lowered'
        ? 'lowered'
        : source.includes('#') && outlineOf(type).hasPrivateMembers
          ? 'native'
          : inherited;
    privacies.set(type, privacy);
  }
  return privacy;
}

function privacyOf(object: object): Privacy {
  return privacyOfClass(
    typeof object === 'function' ? object : (Object.getPrototypeOf(object) as object | null)?.constructor,
  );
}

/** The `#private` fields of an instance or a class: undefined if it has none, `unknown` if a compiler has hidden them. */
export function privateFieldsOf(object: object): Record<string, unknown> | 'unknown' | undefined {
  const privacy = privacyOf(object);
  if (privacy === 'none') return undefined;
  if (privacy === 'lowered' || !process.features.inspector) return typeof object === 'function' ? undefined : 'unknown';
  // Stored signatures count an accessor as a field with no value, and see nothing behind a proxy.
  const members = types.isProxy(object) ? [] : inspectPrivateMembers(object);
  const fields = Object.fromEntries(members.filter(([, value]) => typeof value !== 'function'));
  return Object.keys(fields).length > 0 || typeof object !== 'function' ? fields : undefined;
}

export const hasPrivateFields = (object: object): boolean => privacyOf(object) !== 'none';
