import { UserError } from '../../model/user-error.js';
import { check, didYouMean } from '../../options/check.js';
import type { Setting } from '../../options/row.js';
import { SETTINGS } from '../../options/table.js';
import type { TestSettings } from '../../options/types.js';

const ROWS = new Map<string, Setting>(Object.entries(SETTINGS));

export function checkSettings(settings: unknown = {}): TestSettings {
  if (typeof settings !== 'object' || settings === null || Array.isArray(settings)) {
    throw new UserError('The second argument of registerUnittest must be an object, such as { args: [1, 2] }.');
  }
  for (const [key, value] of Object.entries(settings)) {
    const row = ROWS.get(key);
    if (!row) {
      const advice = `${didYouMean(key, [...ROWS.keys()])} Kwargs go in the first argument.`;
      throw new UserError(`Unknown setting "${key}".${advice}`);
    }
    if (value !== undefined) check(row.schema, value, (path) => `The setting "${key}${path}"`);
  }
  return settings;
}
