// What the loader asks of the compiler, and what it gets back.
import { decodeText } from '../log/decode.js';
import { hashOf } from './disk-cache.js';
import type { Target } from './resolver.js';
import type { EmitOptions, Tsconfig } from './tsconfig.js';

export interface CompileRequest {
  path: string;
  source: string;
  /** `script` is plain CommonJS, in which only `import()` has to be replaced. */
  kind: 'script' | 'package' | 'project';
  isEsm: boolean;
  emit: EmitOptions;
}

/** A module's text, with any `#!` line as a comment. */
export function sourceOf({ isPackage }: Target, bytes: Buffer): string {
  return (isPackage ? bytes.toString().replace(/^\ufeff/, '') : decodeText(bytes)).replace(/^#!/, '//');
}

export function requestFor(
  { path, isEsm }: Target,
  source: string,
  kind: CompileRequest['kind'],
  tsconfigOf: (file: string) => Tsconfig,
): CompileRequest {
  return { path, source, kind, isEsm, emit: kind === 'project' ? tsconfigOf(path).emit : {} };
}

/** Stored under the module's path. */
export interface CacheEntry {
  hash: string;
  compiled: Compiled;
}

export function cacheHashOf({ kind, isEsm, emit, source }: CompileRequest): string {
  return hashOf(`${kind} ${isEsm} ${Object.entries(emit).join()}`, source);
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
 * The body of a function. With `imports`, that function is a generator: it fills in its `Header`, pauses until its
 * imports have run and are bound, and then runs itself.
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

/** Why nothing at all can be compiled on this machine. */
export interface CompilerFailure {
  failure: string;
}

/** Stands for `import` in `import(...)`. It is as long, so that source maps stay true. */
export const DYNAMIC_IMPORT = '$mport';
