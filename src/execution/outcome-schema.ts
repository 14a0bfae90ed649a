// The form in which an outcome goes from one machine to another: in a shard's report, or as a queued job's result.
import * as v from 'valibot';
import type { Failure, Outcome, Skip } from '../model/outcome.js';
import { ISOLATION, TOLERANCE } from '../options/shapes.js';

const FAILURES: Failure[] = [
  'threw',
  'did-not-throw',
  'load',
  'timeout',
  'crashed',
  'limit',
  'unawaited',
  'unrecorded',
];
const SKIPS: Skip[] = ['skip', 'unreplayable', 'unchanged', 'bail'];

const MIB = 2 ** 20;
/** `maxLogMib` is counted before rules and escapes, which lengthen a log. */
const GROWTH = 8;

const textUpTo = (length: number) => v.pipe(v.string(), v.maxLength(length));

const SHORT_TEXT = textUpTo(64 * 1024);
const SHORT_TEXTS = v.pipe(v.array(SHORT_TEXT), v.maxLength(10_000));
export const DURATION = v.pipe(v.number(), v.minValue(0), v.maxValue(2 ** 32));

/** Leaves out `inputs`, `coverage` and `environment`, which only hold on the machine that made them. */
export function outcomeSchema(maxLogMib = Infinity) {
  const long = textUpTo((maxLogMib * GROWTH + 1) * MIB);
  // No file may take the place of the log, or lie outside its folder.
  const extension = v.pipe(v.string(), v.regex(/^(?!txt$)[a-z\d]+$/));
  const common = {
    isolation: v.optional(ISOLATION),
    movedFor: v.optional(long),
    durationMs: DURATION,
    packageMs: v.optional(v.record(SHORT_TEXT, v.number())),
    files: v.optional(v.record(extension, v.object({ text: long, keepsEarlier: v.boolean() }))),
    traces: v.optional(long),
    tolerance: v.optional(TOLERANCE),
    console: long,
    warnings: SHORT_TEXTS,
  };
  const replaced = v.object({
    ofThisRun: v.record(SHORT_TEXT, SHORT_TEXT),
    farTime: v.optional(v.object({ text: SHORT_TEXT, rule: SHORT_TEXT })),
  });
  const amount = v.optional(v.pipe(v.number(), v.minValue(0)));
  const byteFile = v.object({ name: SHORT_TEXT, threshold: amount, maxDifferentPixels: amount });
  return v.variant('status', [
    v.object({
      ...common,
      status: v.literal('finished'),
      log: long,
      byteFiles: v.optional(v.array(byteFile)),
      rulesUsed: SHORT_TEXTS,
      replaced: v.optional(replaced),
      usedCrypto: v.optional(v.boolean()),
    }),
    v.object({ ...common, status: v.literal('unfinished'), log: long, reason: v.picklist(FAILURES), error: long }),
    v.object({ ...common, status: v.literal('skipped'), reason: v.picklist(SKIPS), why: v.optional(long) }),
  ]) satisfies v.GenericSchema<unknown, Outcome>;
}

export function forAnotherMachine({ inputs, coverage, environment, ...rest }: Outcome): Outcome {
  return rest;
}
