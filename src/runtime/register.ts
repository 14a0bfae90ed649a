import type { Logger } from './logger.js';
import { shared } from './session.js';
import type { TestSettings } from './test-settings.js';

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
      : T extends CallableFunction
        ? T
        : { -readonly [K in keyof T]: Widen<T[K]> };

type Kwargs<Options> = Omit<Options, 'logger'>;
type Call<Options, Args extends readonly unknown[]> = keyof Kwargs<Options> extends never
  ? [...Args]
  : [Kwargs<Options>, ...Args];

type Takes<Args> = (...args: Args extends unknown[] ? Args : never) => unknown;

/** Refuses a kwarg that the function's first parameter does not have. */
type Knows<Fn, Options> = Fn extends (first: infer First, ...rest: never[]) => unknown
  ? unknown extends First
    ? unknown
    : Exclude<keyof Kwargs<Options>, keyof NonNullable<First>> extends never
      ? unknown
      : { unknownKwarg: Exclude<keyof Kwargs<Options>, keyof NonNullable<First>> }
  : unknown;

interface Registration<Options, Args> {
  <Fn extends Takes<Widen<Args>>>(fn: Fn & Knows<Fn, Options>, context?: ClassMethodDecoratorContext<never>): Fn;
  <Fn extends Takes<Writable<Args>>>(fn: Fn & Knows<Fn, Options>, context?: ClassMethodDecoratorContext<never>): Fn;
  <Fn extends Takes<Args>>(fn: Fn & Knows<Fn, Options>, context?: ClassMethodDecoratorContext<never>): Fn;
  /** Under `experimentalDecorators`. */
  <Fn extends Takes<Writable<Args>> | Takes<Args>>(
    target: object,
    key: string | symbol,
    descriptor: TypedPropertyDescriptor<Fn> & Knows<Fn, Options>,
  ): void;
}

/**
 * Marks a function, or as a decorator a method, as a test, and gives it back unchanged.
 * Keys beside `logger` are the kwargs: the function's first argument under test, and only under test.
 */
export function registerUnittest<
  const Options extends { logger?: Logger | PinoLogger } & Record<string, unknown> = Record<never, never>,
  const Args extends readonly unknown[] = [],
>(options?: Options, settings?: TestSettings<Args>): Registration<Options, Call<Options, Args>> {
  const record = shared.session?.register(options, settings, registerUnittest);
  return ((...applied: unknown[]) => {
    record?.(applied);
    // An experimental decorator gets three arguments, and keeps the method by returning nothing.
    return applied.length < 3 ? applied[0] : undefined;
  }) as Registration<Options, Call<Options, Args>>;
}
