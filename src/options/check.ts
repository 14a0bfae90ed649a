// Turns what a valibot schema finds into our message.
import { inspect } from 'node:util';
import { closest } from 'fastest-levenshtein';
import * as v from 'valibot';
import { UserError } from '../model/user-error.js';

/** Names a value for a message. `path` leads into it, as in `.debug` or `[2]`. */
type Label = (path: string) => string;

type Issues = [v.BaseIssue<unknown>, ...v.BaseIssue<unknown>[]];

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

export function didYouMean(word: string, known: readonly string[]): string {
  return known.length === 0 ? '' : ` Did you mean "${closest(word, known)}"?`;
}

/** Where the first fault is, such as `.tests[2].id`. */
function pathOf([{ path }]: Issues): string {
  return (path ?? []).map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
}

export const faultyFieldOf = (issues: Issues): string => pathOf(issues).replace(/^\./, '');

export function mustBe(expected: string, value: unknown): string {
  const shown = inspect(value, { depth: 0, breakLength: Infinity, maxStringLength: 80, maxArrayLength: 5 });
  return ` must be ${expected}, but is ${shown}.`;
}

/**
 * The value in its full form, or an error about its first fault. A schema's message says what is expected, such as
 * `a list`. One that ends as a sentence does is put after the label as it is.
 */
export function check<Value>(
  schema: v.GenericSchema<unknown, Value>,
  value: unknown,
  label: Label,
  Fault: new (message: string) => Error = UserError,
): Value {
  const { success, output, issues } = v.safeParse(schema, value, { abortEarly: true });
  if (success) return output;
  const [{ message, input }] = issues;
  throw new Fault(label(pathOf(issues)) + (/[.?]$/.test(message) ? message : mustBe(message, input)));
}

/** Reads the text of a flag or variable. What makes no sense stays text, for the schema to refuse. */
export function fromText({ type }: v.GenericSchema<unknown>, text: string): unknown {
  if (type === 'boolean') return /^(1|true|yes|on)$/i.test(text) || (/^(0|false|no|off)$/i.test(text) ? false : text);
  return type === 'string' || text.trim() === '' || Number.isNaN(Number(text)) ? text : Number(text);
}
