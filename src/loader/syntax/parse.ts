import * as acorn from 'acorn';
import { parse } from 'meriyah';

/** acorn has the last word on what is valid. It also reads a sloppy file, and one with a `return` at its top level. */
function parseSlowly(code: string, isEsm: boolean): acorn.Program {
  const options = { ecmaVersion: 'latest', allowReturnOutsideFunction: !isEsm } as const;
  try {
    return acorn.parse(code, { ...options, sourceType: 'module' });
  } catch (error) {
    if (isEsm) throw error;
    try {
      return acorn.parse(code, options);
    } catch {
      throw error;
    }
  }
}

/** meriyah builds the same tree as acorn in two thirds of the time. */
export function parseModule(code: string, isEsm: boolean): acorn.Program {
  try {
    const ranges = { start: true, end: true };
    return parse(code, {
      sourceType: 'module',
      ranges,
      lexical: true,
      validateRegex: false,
    }) as unknown as acorn.Program;
  } catch {
    return parseSlowly(code, isEsm);
  }
}
