// Stores and restores `#private` fields. One that still holds what the class gave it is code, not state: a fact that
// restored it would hide a change to it.
import { runInThisContext } from 'node:vm';
import { inspectPrivateFields, setPrivateField } from '../../log/inspector.js';
import { nodesIn, outlinesOf, takesArguments, type Outline } from './class-outline.js';
import type { Decoder } from './decode.js';
import { Encoder } from './encode.js';
import { privateFieldsOf } from './private-state.js';
import { storedOrNot } from './static-fields.js';
import { classesIn, fieldsOf, placeOf, type Stored, type StoredObject } from './stored-value.js';

const LITERAL = /^(?:Literal|Template\w+|(?:Array|Object|Unary|Binary)Expression|Property)$/;
const NAMED = /^(?:Identifier|(?:Member|Logical|Chain|Conditional)Expression)$/;
const FUNCTION = /FunctionExpression$/;

type Start = NonNullable<ReturnType<Outline['starts']['get']>>;

/** Whether evaluating it can run none of the user's code, and always gives the same. */
function isLiteral({ node }: Start): boolean {
  const harmless = new Set<unknown>();
  for (const part of nodesIn(node)) {
    if (part.type === 'Property' && !part.computed && !part.shorthand) harmless.add(part.key);
    if (part.type === 'NewExpression' && part.callee.type === 'Identifier' && /^(?:Map|Set)$/.test(part.callee.name))
      harmless.add(part).add(part.callee);
    if (!LITERAL.test(part.type) && !harmless.has(part)) return false;
  }
  return true;
}

function isCode(receiver: object, name: string, value: unknown): boolean {
  const outline = outlinesOf(receiver).find(({ starts }) => starts.has(name));
  const start = outline?.starts.get(name);
  if (!outline || !start) return false;
  if (typeof value === 'function') return FUNCTION.test(start.node.type) && !outline.assigned.has(name);
  if (isLiteral(start))
    return JSON.stringify(storedOrNot(runInThisContext(`(${start.text})`))) === JSON.stringify(storedOrNot(value));
  // As in `#rate = RATES.tax`. In a constructor with parameters, a name may be one of those.
  const isConstant = Object(value) !== value && !outline.assigned.has(name) && !outline.takesArguments;
  return isConstant && [...nodesIn(start.node)].every(({ type }) => LITERAL.test(type) || NAMED.test(type));
}

/** Undefined where they cannot be read, or two classes of the object use one name. */
export function readablePrivateFields(object: object): [string, unknown][] | undefined {
  if (typeof privateFieldsOf(object) !== 'object') return undefined;
  const fields = inspectPrivateFields(object);
  return new Map(fields).size === fields.length ? fields : undefined;
}

/** Goes on with the encoder of the call, so that an object which a field shares with the call stays one. */
export function capturePrivate(receiver: object, encoder: Encoder): { fields?: StoredObject; doubt?: string } {
  const state = readablePrivateFields(receiver)?.filter(([name, value]) => !isCode(receiver, name, value));
  if (!state) return {};
  const fields: StoredObject = {};
  let doubt: string | undefined;
  for (const [name, value] of state) {
    const trial = new Encoder(encoder.redact, true);
    trial.know(receiver, '/state');
    const isStorable = trial.fieldOrNot(name, value, '') !== undefined && trial.hidden.size === 0;
    if (isStorable) fields[name] = encoder.fieldOrNot(name, value, placeOf('/privateState', name));
    // A function that the class makes for itself is made again.
    else if (typeof value !== 'function' || takesArguments(receiver) || !isStarted(receiver, name))
      doubt ??= `its field ${name} cannot be stored`;
    if (trial.redacted.has(name.slice(1)) || trial.redacted.has(name)) doubt ??= `its field ${name} is redacted`;
  }
  return { fields, doubt };
}

/** Whether the class gives the field a value when an instance is made. */
export const isStarted = (object: object, name: string): boolean =>
  outlinesOf(object).some(({ starts }) => starts.has(name));

const firstStatics = new WeakMap<object, [string, unknown, Stored | undefined][]>();

/** Undoes what earlier replays did to a class's static `#private` fields. */
export function resetPrivate(type: object, decoder: Decoder): void {
  const firsts = firstStatics.get(type);
  if (!firsts)
    firstStatics.set(
      type,
      (readablePrivateFields(type) ?? []).map(([name, value]) => [name, value, storedOrNot(value)]),
    );
  for (const [name, value, stored] of firsts ?? [])
    setPrivateField(
      type,
      name,
      stored === undefined || classesIn(stored).size > 0 ? value : decoder.decode(stored, ''),
    );
}

/** Gives the name of a field that the object no longer has. */
export function restorePrivate(receiver: object, stored: StoredObject, decoder: Decoder): string | undefined {
  const present = new Map(readablePrivateFields(receiver));
  for (const [name, field] of fieldsOf(stored)) {
    if (!present.has(name)) return name;
    if ((field as StoredObject | null)?.$type === 'redacted') continue;
    setPrivateField(receiver, name, decoder.decode(field, placeOf('/privateState', name)));
  }
  return undefined;
}
