import { readFileSync } from 'node:fs';
import * as v from 'valibot';
import { decodeText } from '../log/decode.js';
import { messageOf, UserError } from '../model/user-error.js';

const OUTLINE = v.looseObject({ version: v.literal(1), tests: v.array(v.unknown()) });

/** A JSON report, of which only the outline has been checked. `name` is what messages call it. */
export function readReportFile(file: string, name: string): v.InferOutput<typeof OUTLINE> {
  const remedy = 'Give a file that --reporter json=FILE wrote.';
  let report: unknown;
  try {
    report = JSON.parse(decodeText(readFileSync(file)));
  } catch (error) {
    throw new UserError(`Cannot read ${name}: ${messageOf(error)}. ${remedy}`);
  }
  if (v.is(OUTLINE, report)) return report;
  throw new UserError(`Cannot read ${name}: it is not a report of version 1. ${remedy}`);
}
