// Turns a call, and how it ended, into the fields of a fact.
import { createHash, randomUUID } from 'node:crypto';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { relativePath } from '../../model/paths.js';
import type { ChangesSince } from './changes.js';
import { show } from './difference.js';
import { classNameOf, Encoder, Unstorable, unstoredKeysOf } from './encode.js';
import { FACT_VERSION, type Call, type Ending, type Fact } from './fact.js';
import { capturePrivate } from './private-fields.js';
import { privateFieldsOf } from './private-state.js';
import { secretsIn, storedWithout, textWithout } from './secrets.js';
import { changedFieldsOf, changedValuesOf } from './static-fields.js';
import type { Stored, StoredObject } from './stored-value.js';

export type Subject = Pick<Call, 'class' | 'method' | 'static' | 'module' | 'redact'>;

const sha256 = (value: unknown) => createHash('sha256').update(JSON.stringify(value)).digest('hex');

/** Kept beside a call or an ending and not in it, so that they cannot be written with it. */
const secretsOf = new WeakMap<Call | Ending, string[]>();

function withSecrets<Part extends Call | Ending>(part: Part, secrets: string[]): Part {
  secretsOf.set(part, secrets);
  return part;
}

function signed(call: Omit<Call, 'signature'>): Call {
  const { class: owner, method, args, state } = call;
  const parts = [owner, method, call.static ?? false, call.module ?? null, args, state, call.private ?? null];
  if (call.statics) parts.push(call.statics);
  // Otherwise the hash tells the states apart already.
  if (call.private === 'unknown' && call.privateState) parts.push(call.privateState);
  return { ...call, signature: sha256(parts) };
}

/** See `Call.private`. */
export function privateHashOf(receiver: object, redact: readonly string[] = []): string | undefined {
  const fields = privateFieldsOf(receiver);
  if (fields === undefined || fields === 'unknown') return fields;
  try {
    const encoder = new Encoder([...redact, ...redact.map((name) => `#${name}`)], true);
    const hash = sha256(encoder.encode(fields, ''));
    return encoder.hidden.size + encoder.redacted.size > 0 ? 'unknown' : hash;
  } catch (error) {
    if (error instanceof Unstorable) return 'unknown';
    throw error;
  }
}

function privateSecretsOf(receiver: object | undefined, redact: readonly string[] = []): string[] {
  const fields = receiver && redact.length > 0 ? privateFieldsOf(receiver) : undefined;
  return typeof fields === 'object' ? redact.flatMap((name) => secretsIn(fields[`#${name}`] ?? fields[name])) : [];
}

/** Takes a call down before it runs. `receiver` is undefined for a plain function. Throws `Unstorable`. */
export function captureCall(
  { redact, ...subject }: Subject,
  receiver: object | undefined,
  given: unknown[],
  isForReplay = false,
): Call {
  const encoder = new Encoder(redact ?? [], true);
  const fields = typeof receiver === 'function' ? changedFieldsOf(receiver) : receiver;
  let state = fields === undefined ? null : encoder.encodeObject(fields, '/state', true);
  if (subject.static && typeof receiver === 'function' && receiver.name !== subject.class)
    state = { $class: receiver.name, ...(state as StoredObject) };
  encoder.redacted.clear();
  const args = given.map((value, index) => encoder.encode(value, `/args/${index}`));
  const hash = receiver && privateHashOf(receiver, redact);
  const [lost] = encoder.redacted;
  const [hidden] = encoder.hidden;
  const unreplayable =
    lost !== undefined
      ? `its arguments lost the redacted field "${lost}"`
      : hidden && `it uses an instance of ${hidden}, whose #private state cannot be restored`;
  const instance = typeof receiver === 'object' ? receiver : undefined;
  const [unstored] = instance ? unstoredKeysOf(instance) : [];
  const own = isForReplay && receiver && hash ? capturePrivate(receiver, encoder) : {};
  const doubt = unstored ? `its field ${String(unstored)} is not stored` : own.doubt;
  const statics = instance && changedValuesOf(instance.constructor, redact);
  const call = {
    ...subject,
    args,
    state,
    statics,
    doubt,
    private: hash,
    privateState: own.fields,
    redact: redact?.length ? redact : undefined,
    unreplayable,
  };
  return withSecrets(signed(call), [...encoder.secrets, ...privateSecretsOf(receiver, redact)]);
}

/** Throws `Unstorable`. */
export function captureResult(value: unknown, redact: readonly string[] = []): Ending {
  const encoder = new Encoder(redact, false);
  const result = encoder.encode(value, '/result');
  return withSecrets({ result: storedWithout(encoder.secrets, result) }, encoder.secrets);
}

/** Adds what the call has changed, as of now. */
export function withChanges(ending: Ending, changes: ChangesSince): Ending {
  const { after, secrets } = changes();
  const all = [...(secretsOf.get(ending) ?? []), ...secrets];
  return withSecrets(endingWithout(all, { ...ending, after }), all);
}

/** Such as `code` and `status`. Objects are left out: they are mostly requests and sockets, which never repeat. */
function fieldsOfError(error: object, redact: readonly string[], secrets: string[]): { fields?: Stored } {
  const fields = Object.entries(Object.getOwnPropertyDescriptors(error))
    .filter(
      ([key, { value, enumerable }]) =>
        enumerable && /^(?:string|number|boolean)$/.test(typeof value) && !/^(?:message|stack)$/.test(key),
    )
    .map(([key, { value }]) => [key, value as unknown]);
  return fields.length > 0
    ? { fields: storedWithout(secrets, new Encoder(redact, false).encode(Object.fromEntries(fields), '')) }
    : {};
}

export function captureError(error: unknown, root: string, redact: readonly string[] = []): Ending {
  if (!types.isNativeError(error) && !(error instanceof Error)) {
    const thrown = captureResult(error, redact);
    const ending = { error: { class: typeof error, message: show(thrown.result), backtrace: [] } };
    return withSecrets(ending, secretsOf.get(thrown) ?? []);
  }
  const relative = (place: string) => relativePath(root, place.startsWith('file:') ? fileURLToPath(place) : place);
  const backtrace = (error.stack ?? '')
    .split('\n')
    .filter((line) => /^\s+at /.test(line) && !/[( ]node:/.test(line) && !line.includes(import.meta.dirname))
    .map((line) => line.trim().replace(/(?<=^at (?:async )?|\()(?:file:|\/|[A-Z]:\\).*(?=:\d+:\d+\)?$)/, relative));
  const message = String(error.message).replaceAll(root + path.sep, '');
  const secrets = redact.flatMap((name) => secretsIn(Object.getOwnPropertyDescriptor(error, name)?.value));
  return withSecrets(
    {
      error: {
        class: classNameOf(error),
        message: textWithout(secrets, message),
        backtrace,
        ...fieldsOfError(error, redact, secrets),
      },
    },
    secrets,
  );
}

/** The call as it would be written, on one short line. */
export function describeCall({ class: owner, method, args }: Call): string {
  return `${owner && `${owner}.`}${method}(${show(args).replace(/^\[|\]$/g, '')})`;
}

/** The keys are the product's own paths, and stay. */
const valuesWithout = (secrets: string[], fields: StoredObject | undefined) =>
  fields &&
  Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, storedWithout(secrets, value ?? null)]));

function endingWithout(secrets: string[], { result, error, ...rest }: Ending): Ending {
  const clean = (text: string) => textWithout(secrets, text);
  return {
    ...(error
      ? { error: { ...error, message: clean(error.message), backtrace: error.backtrace.map(clean) } }
      : { result: storedWithout(secrets, result ?? null) }),
    async: rest.async,
    after: valuesWithout(secrets, rest.after),
  };
}

/** A value that is redacted in one part of a fact is taken out of the others too. */
function callWithout(secrets: string[], call: Call): Call {
  const args = call.args.map((value) => storedWithout(secrets, value));
  const state = storedWithout(secrets, call.state);
  const privateState = valuesWithout(secrets, call.privateState);
  const isWhole =
    JSON.stringify([args, state, privateState]) === JSON.stringify([call.args, call.state, call.privateState]);
  const unreplayable = call.unreplayable ?? (isWhole ? undefined : 'it lost a copy of a redacted value');
  return signed({ ...call, args, state, privateState, unreplayable });
}

export function createFact(made: Call, ended: Ending): Fact {
  const secrets = [made, ended].flatMap((part) => secretsOf.get(part) ?? []);
  const { signature, ...call } = secrets.length > 0 ? callWithout(secrets, made) : made;
  const name = `${call.method}-${signature.slice(0, 6)}`;
  return { version: FACT_VERSION, uuid: randomUUID(), name, ...call, ...endingWithout(secrets, ended), signature };
}
