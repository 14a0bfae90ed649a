import { logging, type Callable } from './log-calls.js';
import { shared } from './session.js';

/** The running test's side of `spy` and `mockModule`, which checks their arguments. */
export interface Mocks {
  spy(object: unknown, key: unknown, fake: unknown): void;
  /** `callee` is the function that the test's code called. */
  mockModule(specifier: unknown, factory: unknown, callee: CallableFunction): Promise<void> | undefined;
}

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

const notInRegtest = (name: string) =>
  new Error(
    `${name} does not work in regtest, where the other runner loads the modules and ends the test. Use that runner's own, or a test made with registerUnittest.`,
  );

function mocksFor(name: string): Mocks | undefined {
  const { session } = shared;
  if (session && !session.mocks) throw notInRegtest(name);
  return session?.mocks?.();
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
  if (typeof target !== 'string') return void mocksFor('spy(object, key)')?.spy(target, second, fake);
  if (second !== undefined && typeof second !== 'function')
    throw new TypeError(`The fake of spy('${target}', fake) must be a function, such as () => value.`);
  return logging(target, (second ?? (() => undefined)) as Callable);
}

/** With an async factory, the module is replaced once the result has been awaited. */
export function mockModule<Exports extends object = object>(
  specifier: string,
  factory: (original: () => Exports) => Promise<Made<Exports>>,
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
  return mocksFor('mockModule')?.mockModule(specifier, factory, mockModule);
}

/** Runs and awaits `fn` once the test has returned or thrown, the last one first. Outside a test it does nothing. */
export function onTestEnd(fn: () => unknown): void {
  const { session } = shared;
  if (!session) return;
  if (typeof fn !== 'function') throw new TypeError('onTestEnd needs a function: onTestEnd(() => server.close()).');
  if (!session.onTestEnd) throw notInRegtest('onTestEnd');
  session.onTestEnd(fn);
}
