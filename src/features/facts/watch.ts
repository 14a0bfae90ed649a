import type { Subject } from './capture.js';
import { disguise, type Method } from './observe.js';
import { callAndRecord, checkRecordingOptions, recordings, type RecordingOptions } from './recording.js';
import { noteFirstValues } from './static-fields.js';

/** Loose enough for a class with a private constructor. */
interface Class {
  name: string;
  prototype: object;
}
type MethodsOf<Owner> = { [Key in keyof Owner]: Owner[Key] extends CallableFunction ? Key : never }[keyof Owner] &
  string;
type MethodName<Type extends Class> =
  MethodsOf<Type> | MethodsOf<Type extends { prototype: infer Instance } ? Instance : never>;

export interface WatchOptions extends RecordingOptions {
  /** The file, from the project's root, or the package that exports the class. It breaks a tie between classes of one name. */
  module?: string;
}

/** The object's methods, with those that it inherits from classes other than the platform's. No getter is run. */
function methodsOf(object: object): Map<string, Method> {
  const owner = typeof object === 'function' ? object : object.constructor;
  // A prototype that was assigned as an object literal has `Object` for its constructor.
  const isPlatforms = Reflect.get(globalThis, owner.name) === owner && (owner === object || owner.prototype === object);
  if (object === Function.prototype || isPlatforms) return new Map();
  const methods = methodsOf((Object.getPrototypeOf(object) as object | null) ?? Function.prototype);
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(object))) {
    const isMethod =
      typeof value === 'function' &&
      name !== 'constructor' &&
      !/^class\b/.test(Function.prototype.toString.call(value));
    if (isMethod) methods.set(name, value as Method);
    else methods.delete(name);
  }
  return methods;
}

function wrap(holder: object, original: Method, subject: Subject, options: RecordingOptions): () => void {
  const name = subject.method;
  let isWatching = true;
  // eslint-disable-next-line @typescript-eslint/unbound-method -- unlike a function, a method has no `prototype`
  const { watched } = {
    watched(this: unknown, ...args: unknown[]): unknown {
      if (recordings.open === 0 || !isWatching) return original.apply(this, args);
      const isOnSubclass = typeof this === 'function' && Object.prototype.isPrototypeOf.call(holder, this);
      const owner = subject.static && !isOnSubclass ? holder : this;
      return callAndRecord(subject, options, { method: original, self: this, holder: owner, args });
    },
  };
  const before = Object.getOwnPropertyDescriptor(holder, name);
  Object.defineProperty(holder, name, {
    ...(before ?? { writable: true, configurable: true }),
    value: disguise(watched, original),
  });
  return () => {
    isWatching = false;
    // Something else may have wrapped it since.
    if (Object.getOwnPropertyDescriptor(holder, name)?.value !== watched) return;
    if (before) Object.defineProperty(holder, name, before);
    else Reflect.deleteProperty(holder, name);
  };
}

/** `names` must all be methods. */
function watchEach(
  type: Class,
  names: readonly string[],
  isChosen: (name: string) => boolean,
  options: WatchOptions,
): () => void {
  if (typeof (type as unknown) !== 'function' || !type.name || !type.prototype)
    throw new TypeError('Give a class that has a name, as in watch(Calculator, "add").');
  checkRecordingOptions(options);
  noteFirstValues(type);
  const methods = [type.prototype, type].flatMap((holder) =>
    Array.from(methodsOf(holder), ([name, method]) => ({ holder, name, method })),
  );
  const unknown = names.find((wanted) => !methods.some(({ name }) => name === wanted));
  if (unknown !== undefined) {
    throw new TypeError(
      `${type.name} has no method "${unknown}". It has: ${methods.map(({ name }) => name).join(', ') || 'none'}.`,
    );
  }
  const undos = methods
    .filter(({ name }) => isChosen(name))
    .map(({ holder, name, method }) =>
      wrap(
        holder,
        method,
        { class: type.name, method: name, static: holder === type || undefined, module: options.module },
        options,
      ),
    );
  return () => undos.forEach((undo) => undo());
}

/** Has calls of an instance or static method stored as facts, while they are made inside `recording`. Returns how to undo that. */
export function watch<Type extends Class>(
  type: Type,
  method: MethodName<Type>,
  options: WatchOptions = {},
): () => void {
  return watchEach(type, [method], (name) => name === method, options);
}

/** Watches every public method: all whose names do not start with `_`. */
export function watchAll<Type extends Class>(
  type: Type,
  options: WatchOptions & { except?: readonly MethodName<Type>[] } = {},
): () => void {
  const except: readonly string[] = options.except ?? [];
  return watchEach(type, except, (name) => !name.startsWith('_') && !except.includes(name), options);
}
