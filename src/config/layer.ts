// Checks the options of one source: flags, variables, the constructor or a file. load-project.ts merges the sources.
import { UserError } from '../model/user-error.js';
import { check, didYouMean, fromText, isRecord } from '../options/check.js';
import { flagOf, isList, keysFor, rowOf, variableOf } from '../options/keys.js';
import type { Place } from '../options/row.js';
import { OPTIONS } from '../options/table.js';
import type { OptionKey, Options } from '../options/types.js';

/** The checked options that one source sets. */
export interface Layer {
  place: Place;
  /** Where its relative paths start. */
  folder: string;
  values: Partial<Options>;
}

const PLACE_NAMES: Record<Place, string> = {
  flag: 'a flag',
  constructor: 'the UnitTests constructor',
  variable: 'a variable',
  config: "the project's config file",
  personal: '~/.difflogtestrc.json',
};

/** Checks an object of options. `source` names it in messages. */
export function objectLayer(place: Place, given: unknown, source: string, folder: string): Layer {
  if (!isRecord(given)) throw new UserError(`Expected an object of options in ${source}.`);
  const values: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(OPTIONS, key)) {
      throw new UserError(`Unknown option "${key}" in ${source}.${didYouMean(key, keysFor(place))}`);
    }
    if (value === undefined) continue;
    const { schema, places } = rowOf(key as OptionKey);
    if (!places.includes(place)) {
      const allowed = new Intl.ListFormat('en', { type: 'disjunction' }).format(places.map((at) => PLACE_NAMES[at]));
      throw new UserError(`The option "${key}" cannot be set in ${source}. Use ${allowed}.`);
    }
    values[key] = check(schema, value, (path) => `${key}${path} in ${source}`);
  }
  return { place, folder, values };
}

/** Checks what a flag or variable gives for an option. `name` is that of the flag or variable. */
export function checkText(key: OptionKey, given: unknown, name: string): unknown {
  const { schema } = rowOf(key);
  const read = (text: string) => (isList(key) ? text.split(',').map((item) => item.trim()) : fromText(schema, text));
  return check(schema, typeof given === 'string' ? read(given) : given, () => name);
}

function textLayer(place: Place, nameOf: (key: OptionKey) => string, read: (key: OptionKey) => unknown): Layer {
  const given = keysFor(place).filter((key) => read(key) !== undefined);
  const values = Object.fromEntries(given.map((key) => [key, checkText(key, read(key), nameOf(key))]));
  return { place, folder: process.cwd(), values };
}

export function flagLayer(flags: Record<string, unknown>): Layer {
  return textLayer('flag', flagOf, (key) => flags[key]);
}

export function variableLayer(): Layer {
  return textLayer('variable', variableOf, (key) => process.env[variableOf(key)] || undefined);
}
