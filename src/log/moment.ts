// Reads the time that the `now` option names.
import { types } from 'node:util';

/** The value of `now`. False switches it off. */
export type Moment = string | number | Date | false;

export const MOMENT_FORMS = 'a date such as 2025-01-15 or 2025-01-15T14:30:00Z';

const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/;

/** Milliseconds since 1970, or NaN. A time with no zone is UTC, so that it is one moment on every machine. */
export function timeOf(moment: unknown): number {
  if (typeof moment === 'number' || types.isDate(moment)) return new Date(moment).getTime();
  const [, day = '', time = '00:00', zone = 'Z'] = (typeof moment === 'string' && ISO.exec(moment)) || [];
  // `Date.parse` would take 30 February for a day in March.
  return new Date(day).toJSON()?.startsWith(day) ? Date.parse(`${day}T${time}${zone}`) : NaN;
}
