import { inspect } from 'node:util';
import { closest } from 'fastest-levenshtein';
import { checkRule } from '../log/replacements.js';
import { UserError } from '../model/user-error.js';
import { isReporterName, REPORTER_NAMES } from './reporter-names.js';
import type { Shape } from './shapes.js';

/** Names a value for a message. `path` leads into it, as in `.debug` or `[2]`. */
type Label = (path: string) => string;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

export function didYouMean(word: string, known: readonly string[]): string {
  return known.length === 0 ? '' : ` Did you mean "${closest(word, known)}"?`;
}

/** Splits `name[=file]`. */
export function splitReporter(entry: string): { name: string; file?: string } {
  const at = entry.indexOf('=');
  return at < 0 ? { name: entry } : { name: entry.slice(0, at), file: entry.slice(at + 1) };
}

/** Reads the text of a flag or variable. What makes no sense stays text, for `checkValue` to refuse. */
export function fromText(shape: Shape, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (shape.type === 'number' || shape.type === 'mixed')
    return value.trim() === '' || Number.isNaN(Number(value)) ? value : Number(value);
  if (shape.type === 'boolean' && /^(1|true|yes|on)$/i.test(value)) return true;
  if (shape.type === 'boolean' && /^(0|false|no|off)$/i.test(value)) return false;
  if (shape.type === 'list') return value.split(',').map((item) => item.trim());
  return value;
}

/** The value in its full form, or a UserError that says what was expected. */
export function checkValue(shape: Shape, value: unknown, label: Label, path = ''): unknown {
  const refuse = (expected: string, advice = ''): never => {
    if (shape.type === 'string' && shape.isSecret) {
      throw new UserError(`${label(path)} must be ${expected}. Its value is not shown, as it may hold a password.`);
    }
    const shown = inspect(value, { depth: 0, breakLength: Infinity, maxStringLength: 80, maxArrayLength: 5 });
    throw new UserError(`${label(path)} must be ${expected}, but is ${shown}.${advice}`);
  };
  switch (shape.type) {
    case 'boolean':
      return typeof value === 'boolean' ? value : refuse('true or false');
    case 'function':
      return typeof value === 'function' ? value : refuse('a function');
    case 'number':
      return typeof value === 'number' && shape.accepts(value) ? value : refuse(shape.expected);
    case 'string':
      return typeof value === 'string' && shape.accepts(value) ? value : refuse(shape.expected);
    case 'mixed':
      return shape.accepts(value) ? value : refuse(shape.expected);
    case 'choice':
      return shape.choices.includes(value as string) ? value : refuse(shape.choices.join(' or '));
    case 'rule':
      return shape.orName && typeof value === 'string' && value !== '' ? value : checkRule(value, label(path));
    case 'device': {
      const devices = typeof value === 'string' || typeof value === 'number' ? String(value).split(',') : [''];
      return devices.every((device) => /^\w[\w/-]*$/.test(device)) ? devices : refuse("a device's number or UUID");
    }
    case 'reporter': {
      const { name, file } = splitReporter(typeof value === 'string' ? value : '');
      // Plain words are kept for built-in reporters, so that adding one never hides a user's package.
      const known = isReporterName(name) || /[-./\\]/.test(name);
      if (known && file !== '') return value;
      const advice = known ? '' : didYouMean(name, REPORTER_NAMES);
      return refuse(`${REPORTER_NAMES.join(', ')} or a module, alone or as name=file`, advice);
    }
    case 'style': {
      const styles = Object.getOwnPropertyNames(inspect.colors);
      const unknown = [value].flat().filter((style) => !styles.includes(style as string));
      if (unknown.length === 0) return value;
      return refuse('a style of util.styleText, or a list of them', didYouMean(String(unknown[0]), styles));
    }
    case 'list':
      if (!Array.isArray(value)) return [checkValue(shape.item, value, label, path)].flat();
      return Array.from(value, (item, index) => checkValue(shape.item, item, label, `${path}[${index}]`)).flat();
    case 'object': {
      const known = Object.keys(shape.fields);
      if (!isRecord(value)) return refuse(`an object with the keys ${known.join(', ')}`);
      const unknown = Object.keys(value).find((key) => !known.includes(key));
      if (unknown !== undefined && !shape.required) {
        throw new UserError(`${label(path)} has the unknown key "${unknown}".${didYouMean(unknown, known)}`);
      }
      const fields = Object.entries(shape.fields)
        .filter(([key]) => shape.required || value[key] !== undefined)
        .map(([key, field]) => [key, checkValue(field, value[key], label, `${path}.${key}`)] as const);
      return shape.required ? value : Object.fromEntries(fields);
    }
  }
}
