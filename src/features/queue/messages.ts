// What crosses Redis: a job names tests, and a result is their outcomes with the worker's environment.
import * as v from 'valibot';
import { ENVIRONMENT, type Environment } from '../../baselines/environment.js';
import { outcomeSchema } from '../../execution/outcome-schema.js';
import { FORMATS } from '../../log/log-format.js';
import type { Outcome } from '../../model/outcome.js';
import { faultyFieldOf } from '../../options/check.js';

const RECORDING = v.variant('mode', [
  v.object({ mode: v.literal('record') }),
  v.object({ mode: v.literal('replay'), file: v.string(), base64: v.string() }),
  v.object({ mode: v.literal('refuse'), why: v.string() }),
]);

/** A job holds no code: it names tests, and brings the recorded answers, since a worker reads no baseline. */
export const JOB = v.object({
  tests: v.pipe(v.array(v.string()), v.nonEmpty()),
  format: v.picklist(Object.values(FORMATS).map(({ version }) => version)),
  recording: v.optional(RECORDING),
});

export type JobData = v.InferOutput<typeof JOB>;

export interface JobResult {
  outcomes: Outcome[];
  environment: Environment;
}

/** Gives the function that keeps only the fields of a result which it has checked, or names the bad one. */
export function resultReader(maxLogMib: number): (value: unknown, count: number) => JobResult | { fault: string } {
  const schema = v.object({ outcomes: v.array(outcomeSchema(maxLogMib)), environment: ENVIRONMENT });
  return (value, count) => {
    const { success, issues, output } = v.safeParse(schema, value ?? {}, { abortEarly: true });
    if (!success) return { fault: faultyFieldOf(issues).replace(/^outcomes\[\d+\]\./, '') };
    return output.outcomes.length === count ? output : { fault: 'outcomes' };
  };
}
