// An application's bundle holds this file, so all the work and every message are the session's.
import { shared } from './session.js';

type AnyFunction = (...args: never[]) => unknown;
type AnyClass = abstract new (...args: never[]) => unknown;

/** What can stand in for a member: a function like it, a class or a maker of its instances, or a getter. */
type Fake<Owner, Member> = Member extends AnyFunction
  ? Member | ((this: Owner, ...args: Parameters<Member>) => ReturnType<Member>)
  : Member extends abstract new (...args: infer Args) => infer Instance
    ? (new (...args: Args) => Partial<Instance>) | ((...args: Args) => Partial<Instance>)
    : (this: Owner) => Member;

/** Some of a module's exports. The condition keeps their type from being inferred from the factory. */
type Made<Exports> = [Exports] extends [infer Known] ? (object extends Known ? object : Partial<Known>) : never;

/** The second member adds no value. It types the parameters of a plain factory's functions, which the first overload fixes. */
type Promised<Value> = Promise<Value> | (Value & Promise<Value>);

/** Another runner imports a file before any test has begun, so such a spy looks for the test at each call. */
function spyForLater(name: string, fake: CallableFunction = function () {}): CallableFunction {
  const current = () => shared.session?.mocks().freeSpy(name, fake) ?? fake;
  const spied: CallableFunction = new Proxy(fake, {
    apply: (_, self, args) => Reflect.apply(current(), self, args) as unknown,
    construct: (_, args, type) => Reflect.construct(current(), args, type === spied ? fake : type) as object,
  });
  return spied;
}

/** Makes a function that logs each call under this name, and passes it to `fake`. Outside a test it only calls `fake`. */
export function spy<Fn extends AnyFunction | AnyClass = (...args: unknown[]) => undefined>(name: string, fake?: Fn): Fn;
/**
 * Logs each call of a method, an export, a class or a getter until the test ends, and passes it to `fake` or else to the
 * real one. Outside a test it changes nothing.
 */
export function spy<Owner extends object, Key extends keyof Owner>(
  object: Owner,
  key: Key,
  fake?: Fake<Owner, NonNullable<Owner[Key]>>,
): void;
export function spy(target: unknown, second?: unknown, fake?: unknown): unknown {
  const mocks = shared.session?.mocks();
  if (typeof target !== 'string') return mocks?.spy(target, second, fake);
  return mocks?.freeSpy(target, second) ?? spyForLater(target, second as CallableFunction | undefined);
}

/** With an async factory, the module is replaced once the result has been awaited. */
export function mockModule<Exports extends object = object>(
  specifier: string,
  factory: (original: () => Exports) => Promised<Made<Exports>>,
): Promise<void>;
/**
 * Replaces a module, a package or a built-in with what `factory` returns, until the test ends. `original()` loads the real
 * one. A path starts at the calling file. Outside a test it does nothing.
 */
export function mockModule<Exports extends object = object>(
  specifier: string,
  factory: (original: () => Exports) => Made<Exports>,
): void;
export function mockModule(specifier: unknown, factory: unknown): unknown {
  return shared.session?.mocks().mockModule(specifier, factory, mockModule);
}

/** Runs and awaits `fn` once the test has returned or thrown, the last one first. Outside a test it does nothing. */
export function onTestEnd(fn: () => unknown): void {
  shared.session?.onTestEnd(fn);
}
