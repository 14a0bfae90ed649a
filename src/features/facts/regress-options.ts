import * as v from 'valibot';
import { getLogger } from '../../runtime/logger.js';
import type { Tolerance } from '../../model/tolerance.js';
import { check, fromText } from '../../options/check.js';
import { BOOLEAN, TOLERANCE } from '../../options/shapes.js';
import { DEFAULT_TOLERANCE } from './difference.js';

export interface RegressOptions {
  /** What the records are kept under, whichever file the function is in. The default is its own name and file. */
  name?: string;
  /** How far decimal numbers may differ. The default is `DIFFLOGTEST_TOLERANCE`, or 1e-9. */
  tolerance?: Tolerance;
  /** Replace a record that differs. The default is `DIFFLOGTEST_UPDATE`. */
  update?: boolean;
  /** Throw a `RegressionError` in place of logging a difference. The default is `DIFFLOGTEST_RAISE_ON_ERROR`. */
  raiseOnError?: boolean;
}

export type RegressSettings = Required<Omit<RegressOptions, 'name'>>;

const NAME = v.message(v.pipe(v.string(), v.nonEmpty()), 'a string that is not empty');
const FIELDS = { name: NAME, tolerance: TOLERANCE, update: BOOLEAN, raiseOnError: BOOLEAN };
const OPTIONS = v.partial(v.object(FIELDS));

export function checkedOptions(options: unknown = {}): RegressOptions {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new TypeError('regress takes a function and an object of options, as in regress(total, { name: "total" }).');
  const stray = Object.keys(options).find((key) => !Object.hasOwn(FIELDS, key));
  if (stray) throw new TypeError(`regress has no option "${stray}". It has: ${Object.keys(FIELDS).join(', ')}.`);
  check(OPTIONS, options, (path) => `The option "${path.slice(1)}" of regress`, TypeError);
  return options;
}

const warned = new Set<string>();

/** A bad variable must not stop the program that is being checked. */
function variable<T>(name: string, schema: v.GenericSchema<T>, expected: string): T | undefined {
  const text = process.env[name]?.trim();
  if (!text) return undefined;
  const value = fromText(schema, text);
  if (v.is(schema, value)) return value;
  if (!warned.has(name)) {
    warned.add(name);
    getLogger().warning(`${name} is ignored: it must be ${expected}, and is ${JSON.stringify(text)}.`);
  }
  return undefined;
}

const isOn = (name: string) => variable(name, BOOLEAN, '1, true, 0 or false') ?? false;

/** The variables are read at each call, so that a program may set them after its imports. */
export function settingsOf({ tolerance, update, raiseOnError }: RegressOptions): RegressSettings {
  return {
    tolerance: tolerance ?? variable('DIFFLOGTEST_TOLERANCE', TOLERANCE, 'a number from 0 up') ?? DEFAULT_TOLERANCE,
    update: update ?? isOn('DIFFLOGTEST_UPDATE'),
    raiseOnError: raiseOnError ?? isOn('DIFFLOGTEST_RAISE_ON_ERROR'),
  };
}
