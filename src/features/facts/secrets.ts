import { BINARY_TYPES, isStoredObject, type Stored } from './stored-value.js';

/** A shorter value would match by chance, so it is looked for only as a whole string. */
const SHORTEST_PART = 4;
const MOST_OBJECTS = 10_000;
const MARK = '<redacted>';

/** The strings and numbers in a redacted field, as text. No getter is run. */
export function secretsIn(value: unknown): string[] {
  const secrets: string[] = [];
  const queue = new Set([value]);
  for (const item of queue) {
    if (typeof item === 'string' && item !== '') secrets.push(item);
    else if (typeof item === 'number' || typeof item === 'bigint') {
      if (String(item).length >= SHORTEST_PART) secrets.push(String(item));
    } else if (item instanceof Uint8Array) queue.add(Buffer.from(item).toString());
    else if (item instanceof Map || item instanceof Set) item.forEach((each: unknown) => queue.add(each));
    else if (typeof item === 'object' && item !== null && queue.size < MOST_OBJECTS) {
      for (const key of Object.keys(item)) queue.add(Object.getOwnPropertyDescriptor(item, key)?.value);
    }
  }
  return secrets;
}

export function textWithout(secrets: readonly string[], text: string): string {
  if (secrets.includes(text)) return MARK;
  return secrets
    .filter((secret) => secret.length >= SHORTEST_PART)
    .sort((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, MARK), text);
}

/** Takes out the copies that a program has made of redacted values, under other names or inside longer text. */
export function storedWithout(secrets: readonly string[], stored: Stored): Stored {
  if (secrets.length === 0) return stored;
  if (typeof stored === 'string') return textWithout(secrets, stored);
  if (typeof stored === 'number') return secrets.includes(String(stored)) ? { $type: 'redacted' } : stored;
  if (Array.isArray(stored)) return stored.map((item) => storedWithout(secrets, item));
  if (!isStoredObject(stored)) return stored;
  const { $type, value, fields } = stored;
  if (typeof $type !== 'string') {
    const entries = Object.entries(stored).map(([key, field]) =>
      key === '$class' ? [key, field] : [textWithout(secrets, key), storedWithout(secrets, field ?? null)],
    );
    return Object.fromEntries(entries) as Stored;
  }
  const hasItems = $type === 'Map' || $type === 'Set';
  const content = $type === 'RegExp' ? (value as string[])[0] : value;
  if (typeof content === 'string') {
    const text = BINARY_TYPES.test($type) ? Buffer.from(content, 'base64').toString() : content;
    if (textWithout(secrets, text) !== text) return { $type: 'redacted' };
  }
  return {
    ...stored,
    ...(hasItems && { value: storedWithout(secrets, value ?? []) }),
    ...(fields !== undefined && { fields: storedWithout(secrets, fields) }),
  };
}
