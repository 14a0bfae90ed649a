// Only the inspector can look into `#private` fields and closures. Within its own thread it answers at once.
import type * as Inspector from 'node:inspector';
import { createRequire } from 'node:module';
import type * as Vm from 'node:vm';

// Not `process.getBuiltinModule`: under test that counts as the test's own use, and moves it to a process.
const load = (id: string): unknown => createRequire(import.meta.filename)(id);

interface Remote {
  type?: string;
  objectId?: string;
  value?: unknown;
  unserializableValue?: string;
}

interface Property {
  name: string;
  value?: Remote;
}

interface Properties {
  result: Property[];
  internalProperties?: Property[];
  privateProperties?: Property[];
}

const GROUP = 'difflogtest';
const HOLDER = 'difflogtest.inspected';

/** Values pass to and from the inspector through this object. */
const holder: { given?: object; taken?: unknown[] } = {};
let connection: { session: Inspector.Session; holderId?: string } | undefined;

function ask<Answer>(method: string, parameters: object): Answer {
  let answer: [Error | null, unknown] = [new Error('The inspector did not answer.'), undefined];
  connection?.session.post(method, parameters, (error, result) => (answer = [error, result]));
  if (answer[0]) throw answer[0];
  return answer[1] as Answer;
}

function connect(): void {
  const session = new (load('node:inspector') as typeof Inspector).Session();
  session.connect();
  connection = { session };
  // The inspector evaluates in the main context, and under Jest `globalThis` is another one.
  const main = (load('node:vm') as typeof Vm).runInThisContext('this') as object;
  Reflect.set(main, HOLDER, holder);
  connection.holderId = ask<{ result: Remote }>('Runtime.evaluate', {
    expression: `this['${HOLDER}']`,
  }).result.objectId;
  Reflect.deleteProperty(main, HOLDER);
}

function callOnHolder(functionDeclaration: string, args: Remote[] = []): Remote {
  const parameters = { objectId: connection?.holderId, functionDeclaration, arguments: args, objectGroup: GROUP };
  return ask<{ result: Remote }>('Runtime.callFunctionOn', parameters).result;
}

const propertiesOf = (remote: Remote | undefined) =>
  ask<Properties>('Runtime.getProperties', { objectId: remote?.objectId, ownProperties: true });

const internal = ({ internalProperties }: Properties, name: string) =>
  internalProperties?.find((property) => property.name === name)?.value;

function valuesOf(properties: Property[]): [string, unknown][] {
  const remotes = properties.map(({ value: { objectId, value, unserializableValue } = {} }) => ({
    objectId,
    value: objectId ? undefined : value,
    unserializableValue,
  }));
  const isPlain = remotes.every(({ objectId, unserializableValue }) => !objectId && !unserializableValue);
  if (isPlain) holder.taken = remotes.map(({ value }) => value);
  else callOnHolder('function (...values) { this.taken = values; }', remotes);
  return properties.map(({ name }, index) => [name, holder.taken?.[index]]);
}

function inspect(object: object, select: (properties: Properties) => Property[]): [string, unknown][] {
  if (!connection) connect();
  holder.given = object;
  try {
    let properties = propertiesOf(callOnHolder('function () { return this.given; }'));
    // A proxy has no fields of its own.
    for (let target; (target = internal(properties, '[[Target]]'))?.objectId;) properties = propertiesOf(target);
    return valuesOf(select(properties));
  } finally {
    holder.given = holder.taken = undefined;
    ask('Runtime.releaseObjectGroup', { objectGroup: GROUP });
  }
}

/** Those of base classes come first. Private methods and accessors are no state, and are left out. */
export function inspectPrivateFields(object: object): [string, unknown][] {
  return inspect(object, ({ privateProperties = [] }) => privateProperties.filter(({ value }) => value));
}

/** With the accessors, whose value is undefined. */
export const inspectPrivateMembers = (object: object) => inspect(object, (all) => all.privateProperties ?? []);

/** The variables of these names that a function can reach, innermost first. */
export function inspectClosure(fn: object, names: string[]): [string, unknown][] {
  return inspect(fn, (properties) => {
    const scopes = propertiesOf(internal(properties, '[[Scopes]]')).result.filter(({ value }) => value?.objectId);
    // The last scope is the global object.
    const variables = scopes.slice(0, -1).flatMap(({ value }) => propertiesOf(value).result);
    return variables.filter(({ name }) => names.includes(name));
  });
}

/** Does nothing if the object has no such field, or two of that name. */
export function setPrivateField(object: object, name: string, value: unknown): void {
  if (!/^#[\p{ID_Continue}$\u200c\u200d]+$/u.test(name)) return;
  if (!connection) connect();
  const main = (load('node:vm') as typeof Vm).runInThisContext('this') as object;
  Reflect.set(main, HOLDER, [object, value]);
  // Only the console's mode may name a private field outside its class. It assigns at once, and answers later.
  const expression = `void (this['${HOLDER}'][0].${name} = this['${HOLDER}'][1])`;
  connection?.session.post('Runtime.evaluate', { expression, replMode: true, silent: true });
  Reflect.deleteProperty(main, HOLDER);
}
