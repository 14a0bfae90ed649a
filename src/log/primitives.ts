import { is, keyFor } from './intrinsics.js';

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
const INDEX = /^(?:0|[1-9]\d*)$/;

/** Nothing in a string is escaped, so it gets a delimiter that it does not hold, or else a margin. */
function printString(text: string, indent: string): string {
  if (!text.includes('\n')) {
    if (!text.includes('"')) return `"${text}"`;
    if (!text.includes("'")) return `'${text}'`;
    if (!text.includes('`')) return `\`${text}\``;
  }
  const lines = text.split('\n').map((line) => (line === '' ? `${indent}  |` : `${indent}  | ${line}`));
  return `"""\n${lines.join('\n')}\n${indent}"""`;
}

function printSymbol(symbol: symbol, indent: string): string {
  const { description } = symbol;
  if (description === undefined) return 'Symbol()';
  return `${keyFor(symbol) === undefined ? 'Symbol' : 'Symbol.for'}(${printString(description, indent)})`;
}

export function printPrimitive(value: unknown, indent: string): string {
  switch (typeof value) {
    case 'string':
      return printString(value, indent);
    case 'number':
      return is(value, -0) ? '-0' : `${value}`;
    case 'bigint':
      return `${value}n`;
    case 'symbol':
      return printSymbol(value, indent);
    case 'boolean':
      return value ? 'true' : 'false';
    default:
      return value === null ? 'null' : 'undefined';
  }
}

export function isIndex(key: string): boolean {
  return INDEX.test(key);
}

export function printName(name: string, indent = ''): string {
  return IDENTIFIER.test(name) ? name : printString(name, indent);
}

export function printKey(key: string | symbol, indent: string): string {
  if (typeof key === 'symbol') return `[${printSymbol(key, indent)}]`;
  return IDENTIFIER.test(key) || isIndex(key) ? key : printString(key, indent);
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}
