import type { EmitOptions } from './tsconfig.js';

export interface CompileRequest {
  path: string;
  source: string;
  /** `script` is plain CommonJS, in which only `import()` has to be replaced. */
  kind: 'script' | 'package' | 'project';
  isEsm: boolean;
  emit: EmitOptions;
}

export interface Import {
  specifier: string;
  /** `names`: the code reads only the listed names. `namespace`: it holds the object. `star`: `export *`. */
  use: 'names' | 'namespace' | 'star';
  /** Names that the module's code needs. */
  names: string[];
  /** `export { imported as exported } from`, as pairs in that order. */
  forwards: [string, string][];
  /** In the compiled code, from 1. */
  line: number;
}

/**
 * The body of a function. With `imports`, that function is a generator: it hands its exports and a setter for its
 * imports to `__dlt.declare`, pauses while the graph is linked and its imports run, and then runs itself.
 */
export interface Compiled {
  code: string;
  map?: string;
  imports?: Import[];
  /** It has `export` statements, and so is no CommonJS module. */
  hasExports?: boolean;
  /** Exports that keep their value once the module has run. */
  constants?: string[];
  hasAwait?: boolean;
}

export type CompileResult = { compiled: Compiled } | { error: string; line: number; column: number };

/** Stands for `import` in `import(...)`. It is as long, so that source maps stay true. */
export const DYNAMIC_IMPORT = '$mport';
