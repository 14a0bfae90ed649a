import { getLogger } from '../../runtime/logger.js';
import { isTolerance, TOLERANCE_FORMS } from '../../model/tolerance.js';
import type { Tolerance } from '../../model/tolerance.js';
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

const SWITCH = { isValid: (value: unknown) => typeof value === 'boolean', expected: 'true or false' };
const CHECKS = new Map([
  [
    'name',
    { isValid: (value: unknown) => typeof value === 'string' && value !== '', expected: 'a string that is not empty' },
  ],
  ['tolerance', { isValid: isTolerance, expected: TOLERANCE_FORMS }],
  ['update', SWITCH],
  ['raiseOnError', SWITCH],
]);

export function checkedOptions(options: unknown = {}): RegressOptions {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new TypeError('regress takes a function and an object of options, as in regress(total, { name: "total" }).');
  for (const [key, value] of Object.entries(options)) {
    const check = CHECKS.get(key);
    if (!check) throw new TypeError(`regress has no option "${key}". It has: ${[...CHECKS.keys()].join(', ')}.`);
    if (value !== undefined && !check.isValid(value))
      throw new TypeError(`The option "${key}" of regress must be ${check.expected}.`);
  }
  return options;
}

const warned = new Set<string>();

/** A bad variable must not stop the program that is being checked. */
function variable<T>(name: string, parse: (text: string) => T | undefined, expected: string): T | undefined {
  const text = process.env[name]?.trim();
  if (!text) return undefined;
  const value = parse(text);
  if (value === undefined && !warned.has(name)) {
    warned.add(name);
    getLogger().warning(`${name} is ignored: it must be ${expected}, and is ${JSON.stringify(text)}.`);
  }
  return value;
}

function parseSwitch(text: string): boolean | undefined {
  if (/^(?:1|true|yes|on)$/i.test(text)) return true;
  return /^(?:0|false|no|off)$/i.test(text) ? false : undefined;
}

const parseTolerance = (text: string) => (isTolerance(Number(text)) ? Number(text) : undefined);
const isOn = (name: string) => variable(name, parseSwitch, '1, true, 0 or false') ?? false;

/** The variables are read at each call, so that a program may set them after its imports. */
export function settingsOf({ tolerance, update, raiseOnError }: RegressOptions): RegressSettings {
  return {
    tolerance:
      tolerance ?? variable('DIFFLOGTEST_TOLERANCE', parseTolerance, 'a number from 0 up') ?? DEFAULT_TOLERANCE,
    update: update ?? isOn('DIFFLOGTEST_UPDATE'),
    raiseOnError: raiseOnError ?? isOn('DIFFLOGTEST_RAISE_ON_ERROR'),
  };
}
