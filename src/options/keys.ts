// The lists, names and defaults that follow from table.ts.
import type { CommandName, Option, Place } from './row.js';
import { OPTIONS } from './table.js';
import type { OptionKey, Options } from './types.js';

export const rowOf = (key: OptionKey): Option => OPTIONS[key];

export const keysWhere = (holds: (row: Option) => boolean | undefined): OptionKey[] =>
  (Object.keys(OPTIONS) as OptionKey[]).filter((key) => holds(rowOf(key)));

export const keysFor = (place: Place): OptionKey[] => keysWhere(({ places }) => places.includes(place));

/** The options whose flags a command takes. Without a name, those of the main command. */
export const flagKeysOf = (command?: CommandName): OptionKey[] =>
  keysFor('flag').filter((key) => !command || rowOf(key).commands.includes(command));

export const PATTERN_KEYS = keysWhere(({ isPattern }) => isPattern);

/** The options that say where the tests and their logs are. */
export const LOG_LOCATION_KEYS = flagKeysOf('accept').filter((key) => !PATTERN_KEYS.includes(key));

export function defaultOptions(): Options {
  return Object.fromEntries(Object.entries(OPTIONS).map(([key, row]) => [key, row.default()])) as Options;
}

export const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

export const variableOf = (key: string): string => `DIFFLOGTEST_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`;

export const isList = (key: OptionKey): boolean => Array.isArray(rowOf(key).default());

export function describeDefault(key: OptionKey): string {
  const { defaultText, default: make } = rowOf(key);
  if (defaultText) return defaultText;
  const value = make();
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  return [value].flat().join(', ') || 'none';
}
