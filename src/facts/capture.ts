import { createHash, randomUUID } from 'node:crypto';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { show } from './difference.js';
import { classNameOf, Encoder, Unstorable } from './encode.js';
import { FACT_VERSION } from './fact.js';
import type { Call, Ending, Fact } from './fact.js';
import { privateFieldsOf } from './private-state.js';

export type Subject = Pick<Call, 'class' | 'method' | 'static' | 'module' | 'redact'>;

const sha256 = (value: unknown) => createHash('sha256').update(JSON.stringify(value)).digest('hex');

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

/** Takes a call down before it runs. `receiver` is undefined for a plain function. Throws `Unstorable`. */
export function captureCall({ redact, ...subject }: Subject, receiver: object | undefined, given: unknown[]): Call {
  const encoder = new Encoder(redact ?? [], true);
  const state = receiver === undefined ? null : encoder.encodeObject(receiver, '/state', true);
  encoder.redacted.clear();
  const args = given.map((value, index) => encoder.encode(value, `/args/${index}`));
  const hash = receiver && privateHashOf(receiver, redact);
  const [lost] = encoder.redacted;
  const [hidden] = encoder.hidden;
  const unreplayable =
    lost !== undefined
      ? `its arguments lost the redacted field "${lost}"`
      : hidden && `it uses an instance of ${hidden}, whose #private state cannot be restored`;
  const signature = sha256([
    subject.class,
    subject.method,
    subject.static ?? false,
    subject.module ?? null,
    args,
    state,
    hash ?? null,
  ]);
  return {
    ...subject,
    args,
    state,
    private: hash,
    redact: redact?.length ? redact : undefined,
    unreplayable,
    signature,
  };
}

/** Throws `Unstorable`. */
export function captureResult(value: unknown, redact: readonly string[] = []): Ending {
  return { result: new Encoder(redact, false).encode(value, '/result') };
}

export function captureError(error: unknown, root: string, redact: readonly string[] = []): Ending {
  if (!types.isNativeError(error) && !(error instanceof Error)) {
    return {
      error: { class: typeof error, message: show(new Encoder(redact, false).encode(error, '/error')), backtrace: [] },
    };
  }
  const relative = (place: string) =>
    path.relative(root, place.startsWith('file:') ? fileURLToPath(place) : place).replaceAll(path.sep, '/');
  const backtrace = (error.stack ?? '')
    .split('\n')
    .filter((line) => /^\s+at /.test(line) && !/[( ]node:/.test(line) && !line.includes(import.meta.dirname))
    .map((line) => line.trim().replace(/(?<=^at (?:async )?|\()(?:file:|\/|[A-Z]:\\).*(?=:\d+:\d+\)?$)/, relative));
  return {
    error: { class: classNameOf(error), message: String(error.message).replaceAll(root + path.sep, ''), backtrace },
  };
}

/** The call as it would be written, on one short line. */
export function describeCall({ class: owner, method, args }: Call): string {
  return `${owner && `${owner}.`}${method}(${show(args).replace(/^\[|\]$/g, '')})`;
}

export function createFact({ signature, ...call }: Call, ending: Ending): Fact {
  const name = `${call.method}-${signature.slice(0, 6)}`;
  return { version: FACT_VERSION, uuid: randomUUID(), name, ...call, ...ending, signature };
}
