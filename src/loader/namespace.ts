// Namespace objects, and what an importer sees of CommonJS.
import { isObject } from '../log/primitives.js';
import type { Import } from './compiled.js';

export type Namespace = Record<string, unknown>;
export type Getters = Record<string, () => unknown>;

const { create, defineProperty, keys } = Object;

export function createNamespace(): Namespace {
  const namespace = create(null) as Namespace;
  defineProperty(namespace, Symbol.toStringTag, { value: 'Module' });
  // CommonJS that was compiled from `import` looks for this before it takes `default`.
  return defineProperty(namespace, '__esModule', { value: true, configurable: true });
}

export function defineExport(namespace: Namespace, name: string, get: () => unknown): void {
  defineProperty(namespace, name, { get, enumerable: true, configurable: true });
}

export function defineConstant(namespace: Namespace, name: string, value: unknown): void {
  defineProperty(namespace, name, { value, enumerable: true, configurable: true });
}

export const namesOf = (exports: unknown): string[] => (isObject(exports) ? keys(exports) : []);

export const hasName = (exports: unknown, name: string): boolean => isObject(exports) && name in exports;

/**
 * What an importer sees of a CommonJS module. An ES module gets what Node gives: `default` is all of `exports`, and
 * the names keep their first values. A CommonJS file written with `import` gets what TypeScript gives: live names, and
 * the `default` of a module that was compiled from `export`.
 */
export function importCommonJs(
  exports: unknown,
  wanted: Pick<Import, 'use' | 'names' | 'forwards' | 'interop'>,
  byEsm: boolean,
) {
  const source = exports as Namespace;
  if (!byEsm && isObject(exports) && source.__esModule) return source;
  // Where the flag is only left out, a bundler may be what builds the project, so just what would fail is changed.
  if (wanted.interop === 'off' || (wanted.interop === 'unset' && typeof exports === 'function')) return source;
  const isWhole = wanted.use !== 'names';
  const namespace = isWhole ? createNamespace() : ({ default: exports } as Namespace);
  const names = isWhole
    ? [...namesOf(exports), 'default'].sort()
    : [...wanted.names, ...wanted.forwards.map(([name]) => name)];
  for (const name of names) {
    if (name === 'default') namespace.default = exports;
    else if (name === '__esModule' || !hasName(exports, name)) continue;
    else if (byEsm && !isWhole) namespace[name] = source[name];
    else defineExport(namespace, name, () => source[name]);
  }
  // Names that the code only probes with `typeof` are in neither list.
  return isWhole || !isObject(exports) ? namespace : (Object.setPrototypeOf(namespace, exports) as Namespace);
}
