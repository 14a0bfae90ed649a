import type { PrintOptions } from '../log/print-options.js';
import { WRITE_MODES } from '../model/outcome-files.js';
import { entry, print } from './layout.js';
import { shared } from './session.js';

/** What `fn` gives, or undefined if it threw under test. */
type Sampled<T> = T extends PromiseLike<infer Value> ? Promise<Value | undefined> : T | undefined;

const textOf = (value: unknown, options: PrintOptions) => (typeof value === 'string' ? value : print(value, options));

/** Runs `fn` and logs its result, or the error that it threw, under this name. Outside a test it just calls `fn`. */
export function sample<T>(name: string, fn: () => T): Sampled<T> {
  if (typeof fn !== 'function') throw new TypeError('sample needs a function: sample(name, () => value).');
  const slot = shared.session?.reserve();
  if (!slot) return fn() as Sampled<T>;

  const write = (value: unknown, how: string) =>
    slot.fillWith(value, (text, options) => entry('SAMPLE', `${textOf(name, options)}: ${how}${text}`));
  const returned = (value: unknown) => (write(value, ''), value);
  const threw = (error: unknown) => (write(error, 'threw '), slot.caught(error));
  let result: unknown;
  try {
    result = fn();
  } catch (error) {
    return threw(error) as Sampled<T>;
  }
  if (typeof (result as Partial<PromiseLike<unknown>> | undefined)?.then !== 'function')
    return returned(result) as Sampled<T>;
  const settled = Promise.resolve(result).then(returned, threw);
  slot.waitFor(settled);
  return settled as Sampled<T>;
}

type Combination<Lists> = { -readonly [Key in keyof Lists]: Lists[Key] extends Iterable<infer Item> ? Item : never };

/** One object for each way to pick an item from every list. The last key varies fastest. */
/* @__NO_SIDE_EFFECTS__ */
export function combinations<Lists extends Record<string, Iterable<unknown> & object>>(
  lists: Lists,
): Combination<Lists>[] {
  // Every case makes the whole list again, and a copy that gains no key is many times faster to make.
  let all: Record<string, unknown>[] = [Object.fromEntries(Object.entries(lists))];
  for (const [key, list] of Object.entries(lists)) {
    if (typeof list !== 'object' || !(Symbol.iterator in Object(list))) {
      throw new TypeError(`combinations needs a list for "${key}", and got ${print(list)}.`);
    }
    const items = [...list];
    const longer: typeof all = [];
    for (const chosen of all) {
      for (const item of items) {
        const combination = { ...chosen };
        combination[key] = item;
        longer.push(combination);
      }
    }
    all = longer;
  }
  return all as Combination<Lists>[];
}

/**
 * Writes what is worth knowing, but must not be compared, to `<name>.log` beside the baseline. A run's first note
 * replaces that file; `'a'` keeps earlier runs' notes, and `'w'` starts it again. Outside a test it does nothing.
 */
export function note(value: unknown, { mode }: { mode?: 'a' | 'w' } = {}): void {
  if (!WRITE_MODES.includes(mode)) throw new TypeError(`The mode of a note is 'a' or 'w', and not ${print(mode)}.`);
  shared.session?.note(mode, (options) => `${textOf(value, options)}\n`);
}
