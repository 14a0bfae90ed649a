// The worker's side of `cases`, `fixtures` and `variant`: listing them, and making one test's last argument.
import { types } from 'node:util';
import { readBytes } from '../../loader/own-files.js';
import { decodeText } from '../../log/decode.js';
import { print } from '../../log/printer.js';
import type { Choice, Listing } from '../../model/cases.js';
import { messageOf, UserError } from '../../model/user-error.js';
import { mustBe } from '../../options/check.js';
import type { TestSettings } from '../../options/types.js';

/** Names are made one at a time, so that a case does not pay for printing all the others. */
interface Table {
  size: number;
  nameAt(index: number): string;
  valueAt(index: number): unknown;
}

/** In the first format and with no serializer, so that neither an upgrade nor an option renames a case. */
const labelOf = (value: unknown): string =>
  typeof value === 'string'
    ? value
    : print(value)
        .replace(/,(?=\n\s*[)\]}])/g, '')
        .replace(/\n\s*/g, ' ');

function nameOf(item: unknown): string {
  const name = (item as { name?: unknown } | null | undefined)?.name;
  return labelOf((typeof name === 'string' && name !== '') || typeof name === 'number' ? name : item);
}

async function tableOf(cases: unknown): Promise<Table> {
  const made: unknown = await (typeof cases === 'function' ? (cases as () => unknown)() : cases);
  if (typeof made !== 'object' || made === null)
    throw new UserError(`What the setting "cases" gives${mustBe('an object or a list', made)}`);
  if (types.isMap(made)) {
    const entries = [...made];
    return { size: entries.length, nameAt: (at) => labelOf(entries[at]?.[0]), valueAt: (at) => entries[at]?.[1] };
  }
  if (Symbol.iterator in made) {
    const items: unknown[] = Array.isArray(made) ? made : [...(made as Iterable<unknown>)];
    return { size: items.length, nameAt: (at) => nameOf(items[at]), valueAt: (at) => items[at] };
  }
  const keys = Object.keys(made);
  const nameAt = (at: number) => keys[at] as string;
  return { size: keys.length, nameAt, valueAt: (at) => (made as Record<string, unknown>)[nameAt(at)] };
}

const namesIn = (table: Table): string[] => Array.from({ length: table.size }, (_, at) => table.nameAt(at));

/** A variable that is not set is a variant like any other. */
const variantOf = (own: TestSettings) => ('variant' in own ? String(own.variant) : undefined);

export async function listingOf(own: TestSettings): Promise<Listing> {
  if ('cases' in own && 'fixtures' in own) throw new UserError('It has both cases and fixtures. Keep one.');
  if ('fixtures' in own && own.fixtures === undefined)
    throw new UserError(`The setting "fixtures"${mustBe('a glob', undefined)}`);
  const names = 'cases' in own ? namesIn(await tableOf(own.cases)) : undefined;
  return { names, glob: own.fixtures, variant: variantOf(own) };
}

const unsteady = (what: string) =>
  new UserError(
    `${what} It must be the same at each import: do not make it from the time, or from what tests change. ` +
      'If a file was edited just now, run again.',
  );

async function entryOf(cases: unknown, { name, index, total }: NonNullable<Choice['entry']>): Promise<unknown> {
  const table = await tableOf(cases);
  if (table.size !== total)
    throw unsteady(`The list of cases had ${total} when it was made, and now has ${table.size}.`);
  const at = table.nameAt(index) === name ? index : namesIn(table).indexOf(name);
  if (at < 0) throw unsteady(`The list of cases no longer has "${name}".`);
  return table.valueAt(at);
}

function fixtureOf({ glob, name, path }: NonNullable<Choice['fixture']>) {
  if (glob.endsWith('/')) return { name, path };
  try {
    const bytes = readBytes(path);
    return { name, path, text: decodeText(bytes), bytes };
  } catch (error) {
    throw new UserError(`The fixture ${name} cannot be read (${messageOf(error)}). Mend that, and run again.`);
  }
}

/** What follows the test's other arguments. It is a promise only for `cases`. */
export function lastArguments(own: TestSettings, choice: Choice = {}): unknown[] | Promise<unknown[]> {
  const { entry, fixture, variant } = choice;
  const seen = { cases: entry, fixtures: fixture, variant };
  for (const key of ['cases', 'fixtures', 'variant'] as const) {
    if (own[key] === undefined || seen[key] !== undefined) continue;
    throw new UserError(
      `The setting "${key}" cannot be seen without running the file. Write its key in the registration: { ...settings, ${key}: … }.`,
    );
  }
  if (variantOf(own) !== variant) throw unsteady(`The variant was "${variant}", and is now "${variantOf(own)}".`);
  if (own.fixtures !== fixture?.glob) throw unsteady(`The glob was "${fixture?.glob}", and is now "${own.fixtures}".`);
  if (entry) return entryOf(own.cases, entry).then((value) => [value]);
  return fixture ? [fixtureOf(fixture)] : [];
}
