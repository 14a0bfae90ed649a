import { UserError } from '../model/user-error.js';
import { checkValue, didYouMean, fromText, isRecord } from './check-value.js';
import type { Options } from './define-config.js';
import { flagOf, keysFor, OPTIONS, variableOf, type OptionKey, type Place } from './option-table.js';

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
    const { shape, places } = OPTIONS[key as OptionKey];
    if (!places.includes(place)) {
      const allowed = new Intl.ListFormat('en', { type: 'disjunction' }).format(places.map((at) => PLACE_NAMES[at]));
      throw new UserError(`The option "${key}" cannot be set in ${source}. Use ${allowed}.`);
    }
    values[key] = checkValue(shape, value, (path) => `${key}${path} in ${source}`);
  }
  return { place, folder, values };
}

function textLayer(place: Place, nameOf: (key: OptionKey) => string, read: (key: OptionKey) => unknown): Layer {
  const values: Record<string, unknown> = {};
  for (const key of keysFor(place)) {
    const { shape } = OPTIONS[key];
    const value = read(key);
    if (value !== undefined) values[key] = checkValue(shape, fromText(shape, value), () => nameOf(key));
  }
  return { place, folder: process.cwd(), values };
}

export function flagLayer(flags: Record<string, unknown>): Layer {
  return textLayer('flag', flagOf, (key) => flags[key]);
}

export function variableLayer(): Layer {
  return textLayer('variable', variableOf, (key) => process.env[variableOf(key)] || undefined);
}
