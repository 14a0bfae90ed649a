import * as v from 'valibot';
import { jsonOf } from '../../log/decode.js';
import { faultyFieldOf } from '../../options/check.js';
import { isStoredObject, type Stored, type StoredObject } from './stored-value.js';

export const FACT_VERSION = 2;

/** How a call ended. It has one of the two. */
export interface Ending {
  result?: Stored;
  error?: { class: string; message: string; backtrace: string[]; fields?: Stored };
  /** It came through a promise. */
  async?: true;
  /** By path, what the call changed in its object and arguments. Without it, those are not compared. */
  after?: StoredObject;
}

/** A call as it was before it ran. */
export interface Call {
  /** Empty for a plain function under `regress`. */
  class: string;
  method: string;
  static?: true;
  /** The file, from the root, or the package that exports the class. */
  module?: string;
  args: Stored[];
  /** The instance, or for a static method the class's own fields. */
  state: Stored;
  /** A hash of the `#private` fields, or `unknown` where they could not be read. */
  private?: string;
  /** The `#private` fields that are state. Without it, the hash must be that of a new instance. */
  privateState?: StoredObject;
  /** What a replay needs and had at recording: `new`, `function <field>` and `class <name>`. */
  restorable?: string[];
  /** For an instance method, the class's own fields that changed since `watch`, if they are simple values. */
  statics?: StoredObject;
  /** Why a difference might come from the restoring, and not from the code. */
  doubt?: string;
  redact?: string[];
  /** Why it cannot be replayed. */
  unreplayable?: string;
  signature: string;
}

/** One line of a fact file. Fields that this version does not know are kept. */
export interface Fact extends Call, Ending {
  version: 1 | typeof FACT_VERSION;
  uuid: string;
  name: string;
  /** When `regress` recorded it. */
  time?: string;
}

/** `text` is the line as it was read, so that a rewrite keeps what it does not change. */
export type FactLine = { line: number; text: string } & (
  { fact: Fact; problem?: undefined } | { fact?: undefined; problem: string }
);

const LIST = v.array(v.unknown());

/** What must hold before a line is used at all. The values in it are checked as they are restored. */
const OUTLINE = v.object({
  version: v.picklist([1, FACT_VERSION]),
  ...v.entriesFromList(['uuid', 'name', 'class', 'method', 'signature'], v.string()),
  args: LIST,
  redact: v.optional(LIST),
  restorable: v.optional(LIST),
  ...v.entriesFromList(['after', 'privateState'], v.optional(v.custom(isStoredObject))),
  module: v.optional(v.string()),
  error: v.optional(v.object({ class: v.string(), message: v.string() })),
});

function faultOf(value: unknown): string | undefined {
  if (!isStoredObject(value)) return 'is no JSON object';
  const { version, result, error } = value;
  if (typeof version === 'number' && version > FACT_VERSION) {
    return `has version ${version}, and this difflogtest reads up to version ${FACT_VERSION}. Upgrade difflogtest`;
  }
  const { issues } = v.safeParse(OUTLINE, value, { abortEarly: true });
  if (issues) return `has no valid "${faultyFieldOf(issues)}". Mend it or delete it`;
  return result === undefined && error === undefined ? 'has neither "result" nor "error"' : undefined;
}

function parseLine(text: string, line: number): FactLine {
  if (/^(?:<{7}|={7}|>{7}|\|{7})/.test(text))
    return { line, text, problem: 'This line is a conflict marker. Delete it, and keep the facts of both sides.' };
  const value = jsonOf(text);
  if (value === undefined)
    return { line, text, problem: 'This line is damaged: it is not JSON. Mend it or delete it.' };
  const fault = faultOf(value);
  return fault === undefined ? { line, text, fact: value as Fact } : { line, text, problem: `This line ${fault}.` };
}

/** Every line that is not blank. */
export function parseFacts(text: string): FactLine[] {
  // Joining files puts a byte-order mark at the start of a line, which `trim` takes off.
  return text.split('\n').flatMap((line, index) => (line.trim() === '' ? [] : parseLine(line.trim(), index + 1)));
}
