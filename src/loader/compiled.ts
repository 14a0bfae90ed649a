// What the loader asks of the compiler, and what it gets back.
import { decodeText } from '../log/decode.js';
import { hashOf } from './disk-cache.js';
import type { Target } from './resolver.js';
import type { MapParts } from './source-map.js';
import type { EmitOptions, Tsconfig } from './tsconfig.js';

const V8 = process.versions.v8;

export interface CompileRequest {
  path: string;
  source: string;
  /** `script` is plain CommonJS, in which only `import()` has to be replaced. */
  kind: 'script' | 'package' | 'project';
  isEsm: boolean;
  emit: EmitOptions;
  /** The build-time constants that the source may use. */
  define?: Define;
}

/** The code that stands for each name. */
export type Define = Record<string, string>;

export function definedIn(source: string, define: Define = {}): Define | undefined {
  const used = Object.entries(define).filter(([name]) => name.split('.').every((part) => source.includes(part)));
  return used.length > 0 ? Object.fromEntries(used) : undefined;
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
  define?: Define,
): CompileRequest {
  if (kind !== 'project') return { path, source, kind, isEsm, emit: {} };
  return { path, source, kind, isEsm, emit: tsconfigOf(path).emit, define: definedIn(source, define) };
}

/** Compiling ahead knows no constants, and must not overwrite the entry that was made with them. */
export const cacheKeyOf = ({ path, define }: CompileRequest): string => (define ? `${path}\0define` : path);

export interface CacheEntry {
  hash: string;
  compiled: Compiled;
}

export function cacheHashOf({ kind, isEsm, emit, source, define = {} }: CompileRequest): string {
  // Whether a package's module is inert depends on the syntax that V8 takes.
  const engine = kind === 'package' ? V8 : '';
  return hashOf(`${kind} ${engine} ${isEsm} ${Object.entries(emit).join()}`, source, ...Object.entries(define).flat());
}

export interface Import {
  specifier: string;
  /** `names`: the code reads only the listed names. `namespace`: it holds the object. `star`: `export *`. */
  use: 'names' | 'namespace' | 'star';
  /** Names that the module's code needs. */
  names: string[];
  /** Names that it reads too, but tests with `typeof`, so that they need not be there. */
  probed?: string[];
  /** `export { imported as exported } from`, as pairs in that order. */
  forwards: [string, string][];
  /** Set where `tsc` would hand over `module.exports` itself. */
  interop?: EmitOptions['interop'];
  /** In the compiled code, from 1. */
  line: number;
}

/**
 * The body of a function. With `imports`, that function is a generator: it fills in its `Header`, pauses until its
 * imports have run and are bound, and then runs itself.
 */
export interface Compiled {
  code: string;
  map?: MapParts;
  imports?: Import[];
  /** It has `export` statements, and so is no CommonJS module. */
  hasExports?: boolean;
  /** The exports that it declares, each with its variable. Those that it passes on are in `imports`. */
  locals?: [exported: string, variable: string][];
  /** `export * as`, each with its index in `imports`. */
  namespaces?: [exported: string, index: number][];
  /** Its own statements provably do nothing but make values. This says nothing of the modules that it imports. */
  isInert?: boolean;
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

/** The variable for a default export that has no name. */
export const DEFAULT_EXPORT = 'dlt_module_default';

/** Ends the loader's own code, which opens a module that has `imports`. */
export const HEADER_END = '/* linked */ yield;';
