// Makes a module's `require`, `import()` and `import.meta`.
import { createRequire } from 'node:module';
import path from 'node:path';
import { asPath } from '../model/paths.js';
import type { Module } from './module.js';
import { urlOf, type Style, type Target } from './resolver.js';

/** What `require.main` is in a test: a module that is none of the user's. */
export const MAIN = Object.freeze({
  id: '.',
  filename: path.join(import.meta.dirname, 'cli.cjs'),
  paths: [],
  exports: {},
});

/** Where a loader passes through what code has patched or registered in `node:module`. */
export interface Opening {
  /** `node:module`. */
  api: object & { _extensions: object };
  create(target: Target, parent: Module['parent']): Module;
  requireOf(module: Module): NodeJS.Require;
  beforeImport(module: Module): void;
  /** The module that an `import` statement gets, now that its turn has come. */
  dependency(module: Module, linked: Module, specifier: string): Module;
  /** These two give undefined while no hook is registered. */
  targetOf(specifier: string, importer: Target, style: Style): Target | undefined;
  urlOf(specifier: string, parentUrl: string): string | undefined;
}

/** As much of the loader as a module's code can reach. */
export interface ScopeLoader {
  readonly modules: Record<string, Module | undefined>;
  readonly extensions: object;
  readonly opening?: Opening;
  readonly mainKey?: string;
  linkSkipped(): void;
  targetAt(file: string): Target;
  resolve(specifier: string, importer: string, style: Style): Target;
  require(specifier: string, importer: string): unknown;
  import(specifier: string, importer: string, from?: Target): Promise<unknown>;
}

/** The names through which a module's code reaches the loader. */
export interface Scope {
  folder: string;
  requireOf(module: Module): NodeJS.Require;
  import: (specifier: unknown) => Promise<unknown>;
  /** A new `import.meta`. */
  meta(): object;
}

/** What `require.resolve` gives. */
export function resolveFrom(
  loader: ScopeLoader,
  file: string,
  specifier: string,
  options?: { paths?: string[] },
): string {
  return options?.paths
    ? createRequire(file).resolve(specifier, options)
    : loader.resolve(specifier, file, 'require').path;
}

/** What `createRequire` gives. */
export function requireFrom(loader: ScopeLoader, base: string | URL): NodeJS.Require {
  const place = asPath(String(base));
  const file = /[\\/]$/.test(place) ? path.join(place, 'noop.js') : place;
  const { opening } = loader;
  if (opening) return opening.requireOf(opening.create(loader.targetAt(file), MAIN));
  const resolve = (specifier: string, options?: object) => resolveFrom(loader, file, specifier, options);
  const require = Object.assign((specifier: string) => loader.require(specifier, file), {
    resolve: Object.assign(resolve, { paths: (specifier: string) => createRequire(file).resolve.paths(specifier) }),
    main: MAIN,
  });
  let cache: unknown = loader.modules;
  return Object.defineProperties(require, {
    cache: {
      get: () => (loader.linkSkipped(), cache),
      set: (other: unknown) => (cache = other),
      enumerable: true,
      configurable: true,
    },
    extensions: { get: () => loader.extensions },
  }) as unknown as NodeJS.Require;
}

export function createScope(loader: ScopeLoader, own: Target): Scope {
  const file = own.path;
  const folder = path.dirname(file);
  let url: string | undefined;
  let require: NodeJS.Require | undefined;

  function resolve(specifier: string): string {
    const isPath = /^\.{0,2}\//.test(specifier);
    if (isPath && !/\.[cm]?js$/.test(specifier)) return new URL(specifier, url).href;
    try {
      return loader.opening?.urlOf(specifier, urlOf(own)) ?? urlOf(loader.resolve(specifier, file, 'import'));
    } catch (error) {
      // As in Node, a path need not exist.
      if (isPath) return new URL(specifier, url).href;
      throw error;
    }
  }

  return {
    folder,
    requireOf: (module) =>
      loader.opening?.requireOf(module) ?? (module.require = require ??= requireFrom(loader, file)),
    async import(specifier) {
      // The caller's code runs to its end first, as it does under Node.
      const name = await Promise.resolve(String(specifier));
      return loader.import(name, file, own);
    },
    meta() {
      url ??= urlOf(own);
      return { dirname: folder, filename: file, main: own.key === loader.mainKey, resolve, url };
    },
  };
}
