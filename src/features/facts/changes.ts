// What a call did to its object and arguments. Only the changes count, so a field that a class gains fails no fact.
import { types } from 'node:util';
import { Encoder } from './encode.js';
import type { Call } from './fact.js';
import { readablePrivateFields } from './private-fields.js';
import type { Stored, StoredObject } from './stored-value.js';

/** Gives the new values by path, such as `this.total` and `args[0]`, and what the redacted fields among them hold. */
export type ChangesSince = () => { after: StoredObject; secrets: string[] };

const UNSTORABLE = { $type: 'unstorable' };

/** The items of an object whose class extends a collection. */
function itemsOf(receiver: object): unknown {
  if (types.isMap(receiver)) return new Map(Map.prototype.entries.call(receiver));
  return types.isSet(receiver) ? new Set(Set.prototype.values.call(receiver)) : undefined;
}

function snapshot(call: Call, receiver: object | undefined, args: unknown[]) {
  const values = new Map<string, Stored>();
  const secrets: string[] = [];
  const take = (path: string, key: string, value: unknown) => {
    const encoder = new Encoder(call.redact ?? [], false);
    if (receiver) encoder.know(receiver, '/state');
    const stored = typeof value === 'function' ? { $type: 'function' } : encoder.fieldOrNot(key, value, path);
    // A replay does not restore a redacted field, and so could not tell whether it changed.
    if ((stored as StoredObject | undefined)?.$type !== 'redacted')
      values.set(path, stored === undefined ? UNSTORABLE : stored);
    secrets.push(...encoder.secrets);
  };
  if (receiver) {
    for (const key of Object.keys(receiver)) {
      const field = Object.getOwnPropertyDescriptor(receiver, key);
      if (field && 'value' in field) take(`this.${key}`, key, field.value);
      else if (!call.redact?.includes(key)) values.set(`this.${key}`, { $type: 'function' });
    }
    const isReadable = call.private !== undefined && (call.private !== 'unknown' || call.privateState);
    for (const [key, value] of (isReadable && readablePrivateFields(receiver)) || []) take(`this.${key}`, key, value);
    take('this', '', itemsOf(receiver));
  }
  args.forEach((value, index) => take(`args[${index}]`, '', value));
  return { values, secrets };
}

/** Call it just before the call is made. */
export function followChanges(call: Call, receiver: object | undefined, args: unknown[]): ChangesSince {
  const before = snapshot(call, receiver, args).values;
  return () => {
    const { values, secrets } = snapshot(call, receiver, args);
    const changed = [...new Set([...before.keys(), ...values.keys()])]
      .filter((path) => JSON.stringify(before.get(path)) !== JSON.stringify(values.get(path)))
      .map((path) => [path, values.has(path) ? values.get(path) : { $type: 'deleted' }]);
    return { after: Object.fromEntries(changed) as StoredObject, secrets };
  };
}
