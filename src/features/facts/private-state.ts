import type { Session } from 'node:inspector';

/** `#name` in a class's code, or what compilers make of it. */
const NATIVE = /(?:this\.|[{;]\s*(?:static\s+)?)#[\p{ID_Start}_$][\p{ID_Continue}$]*\s*[=;.,)(}[\n]/u;
const LOWERED = /__private(?:Get|Set|Add)|_{1,2}classPrivateField|_class_private_field/;
const HOLDER = 'difflogtest.private';

type Privacy = 'none' | 'native' | 'lowered';

const privacies = new WeakMap<object, Privacy>();

function privacyOfClass(type: unknown): Privacy {
  if (typeof type !== 'function') return 'none';
  let privacy = privacies.get(type);
  if (privacy === undefined) {
    const source = Function.prototype.toString.call(type);
    const inherited = privacyOfClass(Object.getPrototypeOf(type));
    // The platform's own classes are stored by what they show.
    const isPlatforms = Reflect.get(globalThis, type.name) === type;
    privacy = isPlatforms
      ? 'none'
      : LOWERED.test(source) || inherited === 'lowered'
        ? 'lowered'
        : NATIVE.test(source)
          ? 'native'
          : inherited;
    privacies.set(type, privacy);
  }
  return privacy;
}

function privacyOf(object: object): Privacy {
  return privacyOfClass(
    typeof object === 'function' ? object : (Object.getPrototypeOf(object) as object | null)?.constructor,
  );
}

let session: Session | undefined;

/** The inspector answers at once within its own thread. */
function ask<Answer>(method: string, parameters: object): Answer {
  if (!session) (session = new (process.getBuiltinModule('inspector').Session)()).connect();
  let answer: [Error | null, unknown] = [new Error('The inspector did not answer.'), undefined];
  session.post(method, parameters, (error, result) => (answer = [error, result]));
  if (answer[0]) throw answer[0];
  return answer[1] as Answer;
}

interface Remote {
  objectId?: string;
  value?: unknown;
  unserializableValue?: string;
}

/** Only the inspector can read `#private` fields from outside their class. */
function readFields(object: object): Record<string, unknown> {
  const fields: Record<string, unknown> = {};
  Reflect.set(globalThis, Symbol.for(HOLDER), { object, fields });
  const find = (name: string) =>
    ask<{ result: Remote }>('Runtime.evaluate', {
      expression: `this[Symbol.for('${HOLDER}')].${name}`,
      objectGroup: HOLDER,
    }).result.objectId;
  try {
    const found = ask<{ privateProperties?: { name: string; value?: Remote }[] }>('Runtime.getProperties', {
      objectId: find('object'),
      ownProperties: true,
    });
    for (const { name, value: { objectId, value, unserializableValue } = {} } of found.privateProperties ?? []) {
      ask('Runtime.callFunctionOn', {
        objectId: find('fields'),
        functionDeclaration: 'function (name, value) { if (typeof value !== "function") this[name] = value; }',
        arguments: [{ value: name }, unserializableValue ? { unserializableValue } : { objectId, value }],
      });
    }
    return fields;
  } finally {
    Reflect.deleteProperty(globalThis, Symbol.for(HOLDER));
    ask('Runtime.releaseObjectGroup', { objectGroup: HOLDER });
  }
}

/** The `#private` fields of an instance or a class: undefined if it has none, `unknown` if a compiler has hidden them. */
export function privateFieldsOf(object: object): Record<string, unknown> | 'unknown' | undefined {
  const privacy = privacyOf(object);
  if (privacy === 'none') return undefined;
  if (privacy === 'lowered' || !process.features.inspector) return typeof object === 'function' ? undefined : 'unknown';
  const fields = readFields(object);
  return Object.keys(fields).length > 0 || typeof object !== 'function' ? fields : undefined;
}

export const hasPrivateFields = (object: object): boolean => privacyOf(object) !== 'none';
