import { isWithin, type Tolerance } from '../../model/tolerance.js';
import type { Ending } from './fact.js';
import { fieldsOf, isStoredObject, type Stored } from './stored-value.js';

export const DEFAULT_TOLERANCE = 1e-9;

const SHOWN_LENGTH = 200;
const MOST_DIFFERENCES = 10;

const keyText = (key: string) => (/^[A-Za-z_$][\w$]*$/.test(key) ? key : JSON.stringify(key));

function textOf(stored: Stored | undefined): string {
  if (stored === undefined) return 'nothing';
  if (Array.isArray(stored)) return `[${stored.map(textOf).join(', ')}]`;
  if (!isStoredObject(stored)) return JSON.stringify(stored);
  const { $type, $class, $ref, value } = stored as Record<string, string | undefined>;
  if ($ref !== undefined) return `<same as ${$ref}>`;
  if ($type === 'bigint' || $type === 'number') return `${value}${$type === 'bigint' ? 'n' : ''}`;
  if ($type === 'undefined') return $type;
  if (/^(?:redacted|function|deleted|unstorable)$/.test($type ?? '')) return `<${$type}>`;
  const fields = fieldsOf(stored).map(([key, field]) => `${keyText(key)}: ${textOf(field)}`);
  const head = `${$class ?? $type ?? ''}${$type === undefined || value === undefined ? '' : `(${textOf(value)})`}`;
  return [head, fields.length > 0 ? `{ ${fields.join(', ')} }` : head ? '' : '{}'].filter(Boolean).join(' ');
}

/** A stored value on one short line. */
export function show(stored: Stored | undefined): string {
  const text = textOf(stored);
  return text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH).toWellFormed()}…` : text;
}

function* compare(
  expected: Stored | undefined,
  actual: Stored | undefined,
  path: string,
  tolerance: Tolerance,
): Generator<string> {
  if (expected === actual) return;
  const [a, b] = [expected, actual].map((each) =>
    isStoredObject(each) && each.value === '-0' && each.$type === 'number' ? 0 : each,
  );
  if (
    typeof a === 'number' &&
    typeof b === 'number' &&
    !(Number.isInteger(a) && Number.isInteger(b)) &&
    isWithin(tolerance, a, b)
  )
    return;
  if (Array.isArray(expected) && Array.isArray(actual)) {
    for (let index = 0; index < Math.max(expected.length, actual.length); index++) {
      yield* compare(expected[index], actual[index], `${path}[${index}]`, tolerance);
    }
    return;
  }
  if (
    isStoredObject(expected) &&
    isStoredObject(actual) &&
    ['$type', '$class', '$ref'].every((tag) => expected[tag] === actual[tag])
  ) {
    const hasItems = expected.$type === 'Map' || expected.$type === 'Set';
    if (hasItems) yield* compare(expected.value, actual.value, path, tolerance);
    if (hasItems || expected.$type === undefined || JSON.stringify(expected.value) === JSON.stringify(actual.value)) {
      const [before, after] = [new Map(fieldsOf(expected)), new Map(fieldsOf(actual))];
      // A compiler may have hidden the #private fields on one side.
      const hasPrivate = (fields: Map<string, Stored>) => [...fields.keys()].some((key) => key.startsWith('#'));
      const isHidden = expected.$class !== undefined && hasPrivate(before) !== hasPrivate(after);
      for (const key of new Set([...before.keys(), ...after.keys()])) {
        if (isHidden && key.startsWith('#')) continue;
        const step = keyText(key) === key ? `${path && '.'}${key}` : `[${keyText(key)}]`;
        yield* compare(before.get(key), after.get(key), path + step, tolerance);
      }
      return;
    }
  }
  yield `${path || 'result'}: expected ${show(expected)}, got ${show(actual)}`;
}

const describe = ({ error, result }: Ending) =>
  error ? `the error ${error.class}(${show(error.message)})` : show(result);

function* compareEndings(expected: Ending, actual: Ending, tolerance: Tolerance): Generator<string> {
  if (!expected.error && !actual.error) yield* compare(expected.result, actual.result, '', tolerance);
  else if (expected.error?.class !== actual.error?.class || expected.error?.message !== actual.error?.message) {
    yield `expected ${describe(expected)}, got ${describe(actual)}`;
    return;
  } else yield* compare(expected.error?.fields ?? {}, actual.error?.fields ?? {}, 'error', tolerance);

  if (!expected.after || !actual.after) return;
  for (const path of new Set([...Object.keys(expected.after), ...Object.keys(actual.after)])) {
    const [was, is] = [expected.after[path], actual.after[path]];
    if (was === undefined) yield `${path}: expected no change, got ${show(is)}`;
    else if (is === undefined) yield `${path}: expected ${show(was)}, got no change`;
    else yield* compare(was, is, path, tolerance);
  }
}

/** How a call's ending differs from the recorded one, a line for each path. Keys may be in any order. */
export function differencesOf(expected: Ending, actual: Ending, tolerance: Tolerance): string[] {
  if (expected.async !== actual.async)
    return [expected.async ? 'expected a promise, got none' : 'expected no promise, got one'];
  const lines: string[] = [];
  for (const line of compareEndings(expected, actual, tolerance)) {
    if (lines.length === MOST_DIFFERENCES) return [...lines, 'and more'];
    lines.push(line);
  }
  return lines;
}
