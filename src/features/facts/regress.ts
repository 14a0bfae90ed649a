import { fileURLToPath } from 'node:url';
import { callSitesOf } from '../../model/call-sites.js';
import { classNameOf } from './encode.js';
import type { Method } from './observe.js';
import { withCheck } from './regress-check.js';
import { checkedOptions, type RegressOptions } from './regress-options.js';

type AnyFunction = (...args: never[]) => unknown;

interface RegressDecorator {
  <Fn extends AnyFunction>(method: Fn, context: { kind: 'method' }): Fn;
  <Fn extends AnyFunction>(
    target: object,
    key: string | symbol,
    descriptor: TypedPropertyDescriptor<Fn>,
  ): TypedPropertyDescriptor<Fn>;
}

/** Packages that apply decorators on behalf of the user's file. */
const DECORATOR_RUNTIMES = /node_modules[\\/](?:tslib|reflect-metadata|@(?:swc|babel|oxc-project))[\\/]/;
const ONLY_METHODS = '@regress goes on a method. For a function in a field, write regress(fn, { name }).';

function callersFile(): string | undefined {
  const files = callSitesOf(regress, 10).map((site) => site.getFileName());
  const file = files.find((name) => name && !DECORATOR_RUNTIMES.test(name));
  return file?.startsWith('file:') ? fileURLToPath(file) : (file ?? undefined);
}

const asObject = (value: unknown) => (Object(value) === value && value !== globalThis ? (value as object) : undefined);

function nameOf(own: unknown, options: RegressOptions): string {
  const name = options.name ?? own;
  if (typeof name === 'string' && name !== '') return name;
  throw new TypeError('This function has no name to keep its records under. Give one: regress(fn, { name: "total" }).');
}

function wrapFunction(original: Method, options: RegressOptions, file: string | undefined): Method {
  const source = Function.prototype.toString.call(original);
  if (/^class\s/.test(source))
    throw new TypeError('regress takes a function, not a class. Put @regress on its methods.');
  // The `this` of `prices.total()` may be a whole module, which is no state of a function that never looks at it.
  const usesThis = /\b(?:this|super)\b/.test(source);
  const ownerOf = (receiver: unknown) => ({ class: '', holder: usesThis ? asObject(receiver) : undefined });
  return withCheck({ original, name: nameOf(original.name, options), file, options, ownerOf });
}

/** `declared.on` is the prototype or the class that has the method, where the decorator is told of it. */
function wrapMethod(
  original: unknown,
  key: unknown,
  declared: { on?: unknown },
  options: RegressOptions,
  file?: string,
): Method {
  if (typeof original !== 'function') throw new TypeError(ONLY_METHODS);
  const declarerOf = (object: object | null): object | undefined => {
    if (object === null) return undefined;
    const isHere = Object.getOwnPropertyDescriptor(object, key as PropertyKey)?.value === wrapper;
    return isHere ? object : declarerOf(Object.getPrototypeOf(object) as object | null);
  };
  const wrapper = withCheck({
    original: original as Method,
    name: nameOf(key, options),
    file,
    options,
    ownerOf(receiver) {
      const holder = asObject(receiver);
      const on = asObject(declared.on) ?? declarerOf(holder ?? null) ?? holder;
      if (typeof on === 'function') return { class: on.name, static: true, holder: holder ?? on };
      return { class: on ? classNameOf(Object.create(on) as object) : '', holder };
    },
  });
  return wrapper;
}

function isContext(value: unknown): value is ClassMemberDecoratorContext {
  return typeof value === 'object' && value !== null && 'kind' in value && 'addInitializer' in value;
}

const isDecorating = (args: unknown[]) => isContext(args[1]) || (args.length === 3 && typeof args[1] !== 'object');

function decorate([target, second, third]: unknown[], options: RegressOptions, file: string | undefined): unknown {
  if (!isContext(second)) {
    const descriptor = third as PropertyDescriptor | undefined;
    return { ...descriptor, value: wrapMethod(descriptor?.value, second, { on: target }, options, file) };
  }
  if (second.kind !== 'method') throw new TypeError(ONLY_METHODS);
  const declared: { on?: unknown } = {};
  if (second.static) {
    second.addInitializer(function () {
      declared.on = this;
    });
  }
  return wrapMethod(target, second.name, declared, options, file);
}

/** Records the first call for each set of arguments, and checks every later one against it, in any process. */
export function regress<Fn extends AnyFunction>(fn: Fn, options?: RegressOptions): Fn;
/** `@regress` on a method. */
export function regress<Fn extends AnyFunction>(method: Fn, context: { kind: 'method' }): Fn;
/** `@regress` on a method, under `experimentalDecorators`. */
export function regress<Fn extends AnyFunction>(
  target: object,
  key: string | symbol,
  descriptor: TypedPropertyDescriptor<Fn>,
): TypedPropertyDescriptor<Fn>;
/** `@regress()` or `@regress(options)` on a method. */
export function regress(options?: RegressOptions): RegressDecorator;
export function regress(...args: unknown[]): unknown {
  const file = callersFile();
  if (isDecorating(args)) return decorate(args, {}, file);
  if (typeof args[0] === 'function') return wrapFunction(args[0] as Method, checkedOptions(args[1]), file);
  if (args.length > 1) throw new TypeError('The first argument of regress(fn, options) must be a function.');
  const options = checkedOptions(args[0]);
  return (...applied: unknown[]) => decorate(applied, options, file);
}
