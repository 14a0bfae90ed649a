import type { CaseArgument } from './case-types.js';
import type { Logger } from './logger.js';
import { shared } from './session.js';
import type { TestSettings } from '../options/types.js';

/** What is needed of an application's own pino logger. Spelled out, so that any version of pino fits. */
interface PinoLogger {
  level: string;
  info: (...args: never[]) => void;
  bindings: () => object;
}

type Writable<T> = T extends CallableFunction ? T : { -readonly [K in keyof T]: Writable<T[K]> };

/** `0.1` as `number`, which is what a parameter without an annotation should be. */
type Widen<T> = T extends string
  ? string
  : T extends number
    ? number
    : T extends boolean
      ? boolean
      : T extends CallableFunction | Uint8Array
        ? T
        : { -readonly [K in keyof T]: Widen<T[K]> };

type Kwargs<Options> = Omit<Options, 'logger'>;
type Call<Options, Args extends readonly unknown[]> = keyof Kwargs<Options> extends never
  ? [...Args]
  : [Kwargs<Options>, ...Args];

type Takes<Args> = (...args: Args extends unknown[] ? Args : never) => unknown;

type UnknownKwargs<Fn, Options> = Fn extends (first: infer First, ...rest: never[]) => unknown
  ? unknown extends First
    ? never
    : Exclude<keyof Kwargs<Options>, keyof NonNullable<First>>
  : never;

/** `unknown` if `Fn` takes these arguments and knows each kwarg. Else a type that shows what is wrong. */
type Fitting<Fn, Options, Args> = Fn extends Takes<Writable<Args>> | Takes<Args>
  ? [UnknownKwargs<Fn, Options>] extends [never]
    ? unknown
    : { unknownKwarg: UnknownKwargs<Fn, Options> }
  : { cannotBeCalledWith: Writable<Args> };

/** Gives a type to parameters that have none. The second member keeps it from those that have a default. */
type Testable<Args> = Takes<Widen<Args>> | (() => unknown) | CallableFunction;

interface Registration<Options, Args> {
  // The check is on `this`, because on `fn` it would cost a generic function its type parameters.
  <Fn extends Testable<Args>>(
    this: Fitting<Fn, Options, Args>,
    fn: Fn,
    context?: ClassMethodDecoratorContext<never>,
  ): Fn;
  /** Under `experimentalDecorators`. */
  <Fn>(this: Fitting<Fn, Options, Args>, target: object, key: string | symbol, descriptor: { value?: Fn }): void;
}

/**
 * Marks a function, or as a decorator a method, as a test, and gives it back unchanged.
 * Keys beside `logger` are the kwargs: the function's first argument under test, and only under test.
 */
/* @__NO_SIDE_EFFECTS__ */
export function registerUnittest<
  const Options extends { logger?: Logger | PinoLogger } & Record<string, unknown> = Record<never, never>,
  const Args extends readonly unknown[] = [],
  const Cases extends object = never,
  Glob extends string = never,
>(
  options?: Options,
  settings?: Omit<TestSettings<Args>, 'cases' | 'fixtures'> & { cases?: Cases; fixtures?: Glob },
): Registration<Options, Call<Options, [...Args, ...CaseArgument<Cases, Glob>]>> {
  const record = shared.session?.register(options, settings, registerUnittest);
  // The annotations let a bundler drop a test that nothing refers to.
  /* @__NO_SIDE_EFFECTS__ */
  function apply(...applied: unknown[]) {
    record?.(applied);
    // An experimental decorator gets three arguments, and keeps the method by returning nothing.
    return applied.length < 3 ? applied[0] : undefined;
  }
  return apply as Registration<Options, Call<Options, [...Args, ...CaseArgument<Cases, Glob>]>>;
}
