// Turns what a test logs into the entries of its log: a label and a text, or a table.
import { tooLong } from './limit.js';
import { printKey } from './primitives.js';
import { inKeyOrder, type PrintOptions, shapeFor } from './print-options.js';
import { print } from './printer.js';
import { read } from './shape.js';

const BAR = '━'.repeat(61);
const PLACEHOLDER = /%[sdifjoO%]/g;
const CLOSER = /^(?:[}\]]|""")/;
const NEITHER_INDENTED_NOR_CLOSER = /\n(?! {2}|[}\]]|""")/;
/** What other entries, banners and indented lines start with. A colour code may be in front of any of them. */
const RESERVED_START = /^[[#\u2501 \p{Cc}]/u;

/** Prints several values against one `maxLength`. */
function printerFor(options: PrintOptions): (value: unknown) => string {
  const shared = { ...options };
  return (value) => {
    const text = print(value, shared);
    if (shared.maxLength !== undefined) shared.maxLength -= text.length;
    return text;
  };
}

/** Takes pino's `(object, message, ...values)` and `console.log`'s `(message, ...values)`. */
export function formatMessage(args: unknown[], options: PrintOptions = {}): string {
  const [first, second] = args;
  if (args.length === 1 && typeof first === 'string') return first;
  const show = printerFor(options);
  const word = (value: unknown) => (typeof value === 'string' ? value : show(value));
  const objectFirst = typeof first === 'object' && first !== null && typeof second === 'string';
  const [message, ...values] = objectFirst ? args.slice(1) : args;
  if (typeof message !== 'string') return args.map(word).join(' ');

  let used = 0;
  const fill = (placeholder: string) => {
    if (placeholder === '%%') return '%';
    if (used === values.length) return placeholder;
    return placeholder === '%s' ? word(values[used++]) : show(values[used++]);
  };
  const words = [values.length > 0 ? message.replace(PLACEHOLDER, fill) : message, ...values.slice(used).map(word)];
  if (objectFirst) words.push(show(first));
  return words.join(' ');
}

function indentFurtherLines(text: string): string {
  return text.replace(/\n(?=[^\n])/g, '\n  ');
}

/**
 * A text that ends in a printed value is indented already, apart from closing brackets, and stays as it is. Its last
 * line starts at the margin, which that of an indented text never does, so two texts cannot give one entry.
 */
export function entry(label: string, text: string): string {
  const start = text === '' || text.startsWith('\n') ? `[${label}]` : `[${label}] `;
  const lastBreak = text.lastIndexOf('\n');
  if (lastBreak < 0) return start + text;
  const laidOut = CLOSER.test(text.slice(lastBreak + 1)) && !NEITHER_INDENTED_NOR_CLOSER.test(text);
  return start + (laidOut ? text : indentFurtherLines(text));
}

export function ruleEntry(title = ''): string {
  if (title === '') return BAR;
  return `${BAR}\n${RESERVED_START.test(title) ? '  ' : ''}${indentFurtherLines(title)}\n${BAR}`;
}

/** The keys of a plain object, or the indexes of a plain array: `undefined` where a grid would leave something out. */
function columnsOf(value: unknown, options: PrintOptions): PropertyKey[] | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (options.serializers?.some((serializer) => serializer.test(value))) return undefined;
  const { head, indexed, keys, slots } = shapeFor(value, options);
  if (head !== '' || slots || indexed?.present || (indexed && keys.length > 0)) return undefined;
  const columns = indexed ? Array.from({ length: indexed.length }, (_, index) => index) : inKeyOrder(keys, options);
  return columns.length > 0 ? columns : undefined;
}

// Cells are not padded: a width would keep the length of a path that a rule replaces, and one long cell would change
// every line.
function gridOf(rows: unknown, options: PrintOptions): string[] | undefined {
  if (typeof columnsOf(rows, options)?.[0] !== 'number') return undefined;
  const list = rows as object[];
  const columns = columnsOf(list[0], options);
  if (!columns) return undefined;
  const show = printerFor(options);
  const lines = typeof columns[0] === 'number' ? [] : [columns.map((key) => printKey(key as string | symbol, ''))];
  for (const row of list) {
    const own = columnsOf(row, options);
    if (own?.length !== columns.length || own.some((key, index) => key !== columns[index])) return undefined;
    lines.push(columns.map((key) => show(read(row, key))));
  }
  const grid = lines.map((cells) => `| ${cells.join(' | ')} |`);
  if (grid.some((line) => line.includes('\n'))) return undefined;
  if (typeof columns[0] !== 'number') grid.splice(1, 0, `|${' --- |'.repeat(columns.length)}`);
  return grid;
}

/** Rows of one shape with one-line cells make a grid; anything else is printed as a value. */
export function tableEntry(rows: unknown, options: PrintOptions = {}): string {
  const grid = gridOf(rows, options);
  const text = grid ? `\n${grid.join('\n')}` : print(rows, options);
  if (text.length > (options.maxLength ?? Infinity)) throw tooLong();
  return entry('TABLE', text);
}
