// The schemas of options and settings. Each says in its message what it expects, and in its title what a flag's value is called.
import { inspect } from 'node:util';
import * as v from 'valibot';
import { MOMENT_FORMS, timeOf, type Moment } from '../log/moment.js';
import type { Serializer } from '../log/print-options.js';
import { ruleFaultOf, type Rule } from '../log/replacements.js';
import type { Tolerance } from '../model/tolerance.js';
import { didYouMean, isRecord, mustBe } from './check.js';
import { isReporterName, REPORTER_NAMES, splitReporter } from './reporter-names.js';

type Shape<Written, Value = Written> = v.GenericSchema<Written, Value>;

export const named = <W, V>(title: string, shape: Shape<W, V>): Shape<W, V> => v.pipe(shape, v.title<V, string>(title));

/** For an option whose default is to have no value. */
export const orUnset = <W, V>(shape: Shape<W, V>): Shape<W | undefined, V | undefined> => shape;

export function text(title: string, expected = `a ${title}`, accepts = (value: string) => value !== '') {
  const isFit = v.check((value: string) => !value.includes('\0') && accepts(value), expected);
  return named(title, v.pipe(v.string(expected), isFit));
}

export const integer = (least: number, most: number): Shape<number> =>
  v.message(
    v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(most)),
    `a whole number from ${least} to ${most}`,
  );

export const positive = (most = Infinity): Shape<number> =>
  v.message(
    v.pipe(v.number(), v.gtValue(0), v.maxValue(most)),
    `a number above 0${most < Infinity ? ` and at most ${most}` : ''}`,
  );

export function oneOrMore<W, V>(item: Shape<W, V | V[]>): Shape<W | W[], V[]> {
  const either = v.lazy((value): Shape<W | W[], unknown> => (Array.isArray(value) ? v.array(item) : item));
  const flat = v.transform((value) => [value].flat(2) as V[]);
  return named(v.getTitle(item) ?? '', v.pipe(either, flat));
}

/** It takes a lone item too. Its type does not, so that `push` can be called on the property of `UnitTests`. */
export const listOf = oneOrMore as <W, V>(item: Shape<W, V | V[]>) => Shape<W[], V[]>;

/** Any of the keys may be written. The option's default supplies the others. */
export function someOf<Key extends string, Field>(keys: Key[], field: Shape<Field>) {
  const strayIn = (value: object) => Object.keys(value).find((key) => !keys.includes(key as Key));
  const unknownKey = (key = '') => ` has the unknown key "${key}".${didYouMean(key, keys)}`;
  return v.pipe(
    v.custom<Record<string, unknown>>(isRecord, `an object with the keys ${keys.join(', ')}`),
    v.check(
      (value) => strayIn(value) === undefined,
      ({ input }) => unknownKey(strayIn(input)),
    ),
    v.record(v.string(), v.optional(field)),
    v.transform((value) => Object.fromEntries(Object.entries(value).filter(([, item]) => item !== undefined))),
  ) as Shape<unknown> as Shape<Partial<Record<Key, Field>>, Record<Key, Field>>;
}

export const BOOLEAN = v.boolean('true or false');
export const ISOLATION = named('kind', v.picklist(['thread', 'process'], 'thread or process'));
export const DOM = named(
  'library',
  v.union([v.picklist(['jsdom', 'happy-dom']), v.literal(false)], 'jsdom, happy-dom or false'),
);
export const TIMERS = named('kind', v.picklist(['real', 'virtual'], 'real or virtual'));
export const MOMENT = v.custom<Moment>((value) => value === false || !Number.isNaN(timeOf(value)), MOMENT_FORMS);

const BOUND = v.pipe(v.number(), v.finite(), v.minValue(0));
const BOUNDS = v.strictObject({ absolute: v.optional(BOUND), relative: v.optional(BOUND) });
export const TOLERANCE = v.custom<Tolerance>(
  (value) => v.is(isRecord(value) ? BOUNDS : BOUND, value),
  'a number from 0 up, or { absolute, relative } with such numbers',
);

const FUNCTION = v.function('a function');
export const CONVERTER = FUNCTION as Shape<unknown> as Shape<(text: string) => string>;

const PAIR = v.object({ test: FUNCTION, print: FUNCTION });
/** Not copied, since its methods may use `this`. */
export const SERIALIZER = v.custom<Serializer>(
  (value) => v.is(PAIR, value),
  'an object with the functions test and print',
);

export const RULE: Shape<Rule> = v.pipe(
  v.custom<Rule>(
    (value) => ruleFaultOf(value) === undefined,
    ({ input }) => `: ${ruleFaultOf(input)}`,
  ),
  v.transform((rule) => ({ ...rule })),
);

export const RULE_OR_NAME: Shape<Rule | string> = named(
  'set-or-file',
  v.lazy((value) => (typeof value === 'string' && value !== '' ? v.string() : RULE)),
);

export const DEVICES: Shape<string | number, string[]> = v.message(
  v.pipe(
    v.union([v.string(), v.number()]),
    v.check((value) => /^\w[\w/-]*(?:,\w[\w/-]*)*$/.test(String(value))),
    v.transform((value) => String(value).split(',')),
    v.title('device'),
  ),
  "a device's number or UUID",
);

/** Plain words are kept for built-in reporters, so that adding one never hides a user's package. */
const mayBeReporter = (name: string) => isReporterName(name) || /[-./\\]/.test(name);
const partsOf = (entry: unknown) => splitReporter(typeof entry === 'string' ? entry : '');

export const REPORTER = v.custom<string>(
  (entry) => mayBeReporter(partsOf(entry).name) && partsOf(entry).file !== '',
  ({ input }) =>
    mustBe(`${REPORTER_NAMES.join(', ')} or a module, alone or as name=file`, input) +
    (mayBeReporter(partsOf(input).name) ? '' : didYouMean(partsOf(input).name, REPORTER_NAMES)),
);

const styles = () => Object.getOwnPropertyNames(inspect.colors);
const unknownStyles = (value: unknown) => [value].flat().filter((style) => !styles().includes(style as string));

export const STYLE = v.custom<string | string[]>(
  (value) => unknownStyles(value).length === 0,
  ({ input }) =>
    mustBe('a style of util.styleText, or a list of them', input) +
    didYouMean(String(unknownStyles(input)[0]), styles()),
);

export const SHARD = text('i/n', 'i/n with i from 1 to n, such as 2/4', (value) => {
  const [, index, count] = /^([1-9]\d{0,3})\/([1-9]\d{0,3})$/.exec(value) ?? [];
  return Number(index) <= Number(count);
});

export const REDIS_URL = text(
  'url',
  ' must be a URL such as redis://host:6379 or rediss://user:password@host/0, with the password percent-encoded. ' +
    'Its value is not shown, as it may hold a password.',
  // A raw /, ? or # in a password would make a host of its first part, and messages name the host.
  (value) => /^rediss?:\/\/[^/?#\s]+(?:\/\d*)?(?:\?[^@#\s]*)?$/.test(value) && URL.canParse(value),
);

function intlKnows(ask: () => boolean): boolean {
  try {
    return ask();
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
}

// Newer Nodes take an offset such as +02:00 in Intl, but not in the TZ variable.
export const TIME_ZONE = text(
  'zone',
  'a time zone such as Europe/Paris, or "system"',
  (timeZone) =>
    timeZone === 'system' ||
    intlKnows(() => /^[a-z]/i.test(new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone)),
);

export const LOCALE = text(
  'tag',
  'a locale such as de-DE, or "system"',
  (locale) => locale === 'system' || intlKnows(() => Intl.DateTimeFormat.supportedLocalesOf(locale).length > 0),
);

const NO_FUNCTION = v.custom((field) => typeof field !== 'function');
const SENDABLE_RULE = v.union([v.string(), v.record(v.string(), NO_FUNCTION)]);

/** A test's own rules go from its worker to the runner, which checks each as it does those of the run. */
export const OWN_RULES = v.custom<string | Rule | readonly (string | Rule)[]>(
  (value) => [value].flat().every((rule) => v.is(SENDABLE_RULE, rule)),
  'a list of rules, rule sets or files',
);

const DOTTED_NAME = /^[\p{ID_Start}_$][\p{ID_Continue}$]*(?:\.[\p{ID_Start}_$][\p{ID_Continue}$]*)*$/u;
const isConstant = (code: string) => DOTTED_NAME.test(code) || v.is(v.pipe(v.string(), v.parseJson()), code);
const CONSTANT = 'a number, a boolean, a name, or JSON text such as JSON.stringify("1.0")';

/** As in bundlers, a string is code. */
export const DEFINE = v.pipe(
  v.custom<Record<string, unknown>>(isRecord, 'an object of names and their values'),
  v.record(
    v.pipe(v.string(), v.regex(DOTTED_NAME, 'a name such as __DEV__ or import.meta.env.MODE')),
    v.pipe(
      v.union([v.string(), v.number(), v.boolean()], CONSTANT),
      v.transform((value) => String(value)),
      v.check(isConstant, CONSTANT),
    ),
  ),
) as Shape<unknown> as Shape<Record<string, string | number | boolean>, Record<string, string>>;
