import { readFileSync } from 'node:fs';
import { isRecord } from '../config/check-value.js';
import { decodeText } from '../log/decode.js';
import { messageOf, UserError } from '../model/user-error.js';

/** A JSON report, of which only the outline has been checked. `name` is what messages call it. */
export function readReportFile(file: string, name: string): Record<string, unknown> & { tests: unknown[] } {
  const remedy = 'Give a file that --reporter json=FILE wrote.';
  let report: unknown;
  try {
    report = JSON.parse(decodeText(readFileSync(file)));
  } catch (error) {
    throw new UserError(`Cannot read ${name}: ${messageOf(error)}. ${remedy}`);
  }
  if (isRecord(report) && report.version === 1 && Array.isArray(report.tests))
    return { ...report, tests: report.tests };
  throw new UserError(`Cannot read ${name}: it is not a report of version 1. ${remedy}`);
}
