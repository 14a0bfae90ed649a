import { closest } from 'fastest-levenshtein';
import type { TestSettings } from '../../runtime/test-settings.js';
import { MOMENT_FORMS, timeOf } from '../../log/moment.js';
import { print } from '../../log/printer.js';
import { isTolerance, TOLERANCE_FORMS } from '../../model/tolerance.js';
import { UserError } from '../../model/user-error.js';

type Check = [expected: string, isValid: (value: unknown) => boolean];

const FLAG: Check = ['true or false', (value) => typeof value === 'boolean'];
const isTextList = (value: unknown) => [value].flat().every((item) => typeof item === 'string');

const CHECKS: Record<keyof TestSettings, Check> = {
  name: ['a string', (value) => typeof value === 'string'],
  args: ['a list', Array.isArray],
  seed: ['a number', Number.isFinite],
  timeoutMinutes: ['a number above 0', (value) => typeof value === 'number' && value > 0],
  skip: ['true, false or a reason', (value) => typeof value === 'boolean' || typeof value === 'string'],
  throws: FLAG,
  serial: FLAG,
  isolation: ['"thread" or "process"', (value) => value === 'thread' || value === 'process'],
  captureConsole: FLAG,
  tolerance: [TOLERANCE_FORMS, isTolerance],
  now: [MOMENT_FORMS, (value) => value === false || !Number.isNaN(timeOf(value))],
  seedCrypto: FLAG,
  sortKeys: FLAG,
  unordered: FLAG,
  // The runner checks each rule, as it does those of the run.
  extraReplacements: ['a list of rules, rule sets or files', (value) => [value].flat().every(isPlainData)],
  keep: ['a list of rule names', isTextList],
};

function isPlainData(rule: unknown): boolean {
  return (
    typeof rule === 'string' ||
    (typeof rule === 'object' && Object.values(rule ?? {}).every((field) => typeof field !== 'function'))
  );
}

export function checkSettings(settings: unknown = {}): TestSettings {
  if (typeof settings !== 'object' || settings === null || Array.isArray(settings)) {
    throw new UserError('The second argument of registerUnittest must be an object, such as { args: [1, 2] }.');
  }
  for (const [key, value] of Object.entries(settings)) {
    if (!Object.hasOwn(CHECKS, key)) {
      const nearest = closest(key, Object.keys(CHECKS));
      throw new UserError(`Unknown setting "${key}". Did you mean "${nearest}"? Kwargs go in the first argument.`);
    }
    const [expected, isValid] = CHECKS[key as keyof TestSettings];
    if (value !== undefined && !isValid(value)) {
      throw new UserError(`The setting "${key}" must be ${expected}, and is ${print(value)}.`);
    }
  }
  return settings;
}
