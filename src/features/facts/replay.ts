import { messageOf } from '../../model/user-error.js';
import { captureError, captureResult, privateHashOf, withChanges } from './capture.js';
import { followChanges } from './changes.js';
import { outlineOf } from './class-outline.js';
import { Decoder } from './decode.js';
import { Unstorable } from './encode.js';
import type { Ending, Fact } from './fact.js';
import type { Method } from './observe.js';
import { resetPrivate, restorePrivate } from './private-fields.js';
import { privateFieldsOf } from './private-state.js';
import { noteFirstValues, resetFields } from './static-fields.js';
import { classesIn, functionsIn, isStoredObject, type StoredObject } from './stored-value.js';

export type Class = (new () => object) & { prototype: object };

/** What a call gave now, which is the log of its outcome as JSON. `doubt` says why a difference might not be the code's. */
export type Replayed = { actual: Ending; doubt?: string } | { unstorable: string };

export type Replay =
  { status: 'skipped'; why: string } | { status: 'failed'; error: string } | { status: 'called'; replayed: Replayed };

interface ReplayMeans {
  /** Gives the class, or why there is none. */
  classOf(name: string, module: string | undefined): Promise<Class | string>;
  /** Called just before the method. */
  onCall(): void;
  root: string;
}

const skipped = (why: string): Replay => ({ status: 'skipped', why });

function lost(why: string): Replay {
  const remedy = 'Mend that, or delete the fact and record it again.';
  return { status: 'failed', error: `It could be replayed when it was recorded, and now cannot: ${why}. ${remedy}` };
}

/** Something that a replay needs is missing. That fails the fact if it was there at recording, and else skips it. */
const lacking = (fact: Fact, need: string, why: string) => (fact.restorable?.includes(need) ? lost(why) : skipped(why));

/** The object to call the method on, or what comes of the lack of it. */
function receiverOf(fact: Fact, type: Class, decoder: Decoder): { receiver: object } | Replay {
  resetFields(type, decoder);
  if (fact.static && fact.privateState) resetPrivate(type, decoder);
  if (isStoredObject(fact.statics)) decoder.fill(type, fact.statics, '/statics');
  const state = isStoredObject(fact.state) ? fact.state : {};
  const functions = functionsIn(state);
  if (!fact.static && fact.private === undefined && functions.length === 0)
    return { receiver: decoder.decode(state, '/state') as object };

  let receiver: object;
  try {
    receiver = fact.static ? type : new type();
  } catch (error) {
    return lacking(fact, 'new', `it needs its constructor, and new ${type.name}() throws: ${messageOf(error)}`);
  }
  const source = fact.static ? `the class ${type.name} starts with` : `new ${type.name}() gives`;
  if (!fact.privateState && isPrivateKnown(fact, receiver) && privateHashOf(receiver, fact.redact) !== fact.private) {
    return skipped(`its #private state is not what ${source}`);
  }
  const missing = functions.find(
    (key) =>
      !(key in receiver) ||
      (Object.getOwnPropertyDescriptor(receiver, key)?.writable && typeof Reflect.get(receiver, key) !== 'function'),
  );
  if (missing !== undefined)
    return lacking(fact, `function ${missing}`, `its field "${missing}" is a function, and not one that ${source}`);
  return { receiver: decoder.fill(receiver, state, '/state') };
}

const isLowered = (receiver: object) => privateFieldsOf(receiver) === 'unknown';

function isPrivateKnown(fact: Fact, receiver: object): boolean {
  return (
    fact.private !== undefined &&
    fact.private !== 'unknown' &&
    /^[0-9a-f]+$/.test(privateHashOf(receiver, fact.redact) ?? '')
  );
}

/** Why a difference might come from the restoring, and not from the code. */
function doubtOf(fact: Fact, receiver: object, { used }: Decoder): string | undefined {
  if (fact.privateState) {
    if (isLowered(receiver)) return 'its #private state cannot be read';
  } else if (fact.private === 'unknown') return 'its #private state could not be read';
  else if (fact.private !== undefined && privateHashOf(receiver, fact.redact) === 'unknown')
    return 'its #private state cannot be read';
  if (used.has('redacted')) return 'it used a redacted field';
  return used.has('function') &&
    typeof receiver.constructor === 'function' &&
    outlineOf(receiver.constructor).takesArguments
    ? "it used a function that may hold the constructor's arguments"
    : fact.doubt;
}

async function endingOf(call: () => unknown, fact: Fact, root: string): Promise<Ending> {
  let result: unknown;
  let async: true | undefined;
  try {
    result = call();
    if (result instanceof Promise) {
      async = true;
      result = await result;
    }
  } catch (error) {
    return Object.assign(captureError(error, root, fact.redact), { async });
  }
  return Object.assign(captureResult(result, fact.redact), { async });
}

/** Makes a recorded call again. */
export async function replay(fact: Fact, means: ReplayMeans): Promise<Replay> {
  const type = await means.classOf(fact.class, fact.module);
  if (typeof type === 'string') return { status: 'failed', error: type };
  noteFirstValues(type);
  const method = Reflect.get(fact.static ? type : type.prototype, fact.method) as Method | undefined;
  if (typeof method !== 'function') {
    return {
      status: 'failed',
      error: `${fact.class} has no method "${fact.method}" any more. Delete its facts if that is meant.`,
    };
  }
  if (fact.unreplayable !== undefined) return skipped(fact.unreplayable);

  const classes = new Map([[fact.class, type]]);
  for (const name of classesIn([fact.state, fact.args, fact.privateState ?? null])) {
    const found = classes.get(name) ?? (await means.classOf(name, fact.module));
    if (typeof found === 'string')
      return lacking(fact, `class ${name}`, `it uses an instance of ${name}, which no file exports`);
    classes.set(name, found);
  }
  const decoder = new Decoder((name) => (classes.get(name) as Class).prototype);
  let receiver: object;
  let args: unknown[];
  try {
    const made = receiverOf(fact, classes.get((fact.state as StoredObject | null)?.$class as string) ?? type, decoder);
    if ('status' in made) return made;
    ({ receiver } = made);
    args = fact.args.map((value, index) => decoder.decode(value, `/args/${index}`));
    const gone = fact.privateState && !isLowered(receiver) && restorePrivate(receiver, fact.privateState, decoder);
    if (gone) return lost(`${fact.class} has no field ${gone} any more`);
  } catch (error) {
    return { status: 'failed', error: `This fact is damaged. ${messageOf(error)}` };
  }

  const changes = fact.after && followChanges(fact, receiver, args);
  means.onCall();
  try {
    const ending = await endingOf(() => method.apply(receiver, args), fact, means.root);
    const actual = changes ? withChanges(ending, changes) : ending;
    return { status: 'called', replayed: { actual, doubt: doubtOf(fact, receiver, decoder) } };
  } catch (error) {
    if (!(error instanceof Unstorable)) throw error;
    return { status: 'called', replayed: { unstorable: error.message } };
  }
}
