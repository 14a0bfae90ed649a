// Gives each test a new copy of a JSON file's value.
import vm from 'node:vm';
import { parseJson } from './own-files.js';

const { compileFunction } = vm;

/** V8 copies a literal five times as fast as it parses the text, but compiling one costs several parses. */
const PARSES_BEFORE_COMPILING = 5;

/** The one key that a literal reads differently, or an escape that could spell it. */
const SETS_PROTOTYPE = /__proto__|\\u00[5-7]/;

function literalOf(json: string): (() => unknown) | undefined {
  if (SETS_PROTOTYPE.test(json)) return undefined;
  try {
    return compileFunction(`return (${json});`) as () => unknown;
  } catch {
    // It is nested too deeply for the compiler.
    return undefined;
  }
}

export function jsonCopier(source: string, file: string): () => unknown {
  let parses = 0;
  let literal: (() => unknown) | undefined;
  return () => {
    if (literal) return literal();
    // Text that does not parse is never compiled.
    const value = parseJson(source, file);
    if (++parses === PARSES_BEFORE_COMPILING) literal = literalOf(source);
    return value;
  };
}
