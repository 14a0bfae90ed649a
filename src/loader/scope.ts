// Makes a module's `require`, `import()` and `import.meta`.
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Module } from './module.js';
import type { Style, Target } from './resolver.js';

/** What `require.main` is: a module that is none of the user's. */
const MAIN = Object.freeze({ id: '.', filename: path.join(import.meta.dirname, 'cli.cjs'), paths: [], exports: {} });

/** As much of the loader as a module's code can reach. */
export interface ScopeLoader {
  readonly modules: Record<string, Module | undefined>;
  readonly extensions: object;
  resolve(specifier: string, importer: string, style: Style): Target;
  require(specifier: string, importer: string): unknown;
  import(specifier: string, importer: string): Promise<unknown>;
}

/** The names through which a module's code reaches the loader. */
export interface Scope {
  folder: string;
  require: NodeJS.Require;
  import: (specifier: unknown) => Promise<unknown>;
  /** A new `import.meta`. */
  meta(): object;
}

/** What `createRequire` gives. */
export function requireFrom(loader: ScopeLoader, base: string | URL): NodeJS.Require {
  const given = String(base);
  const place = given.startsWith('file:') ? fileURLToPath(given) : given;
  const file = /[\\/]$/.test(place) ? path.join(place, 'noop.js') : place;
  const resolve = (specifier: string, options?: { paths?: string[] }) =>
    options?.paths ? createRequire(file).resolve(specifier, options) : loader.resolve(specifier, file, 'require').path;
  const require = Object.assign((specifier: string) => loader.require(specifier, file), {
    resolve: Object.assign(resolve, { paths: (specifier: string) => createRequire(file).resolve.paths(specifier) }),
    cache: loader.modules,
    main: MAIN,
  });
  return Object.defineProperty(require, 'extensions', {
    get: () => loader.extensions,
  }) as unknown as NodeJS.Require;
}

export function createScope(loader: ScopeLoader, { key, path: file }: Target): Scope {
  const folder = path.dirname(file);
  let url: string | undefined;

  function resolve(specifier: string): string {
    const isPath = /^\.{0,2}\//.test(specifier);
    if (isPath && !/\.[cm]?js$/.test(specifier)) return new URL(specifier, url).href;
    try {
      const target = loader.resolve(specifier, file, 'import');
      return target.kind === 'file' ? pathToFileURL(target.path).href : target.key;
    } catch (error) {
      // As in Node, a path need not exist.
      if (isPath) return new URL(specifier, url).href;
      throw error;
    }
  }

  return {
    folder,
    require: requireFrom(loader, file),
    async import(specifier) {
      // The caller's code runs to its end first, as it does under Node.
      const name = await Promise.resolve(String(specifier));
      return loader.import(name, file);
    },
    meta() {
      url ??= pathToFileURL(file).href + key.slice(file.length);
      return { dirname: folder, filename: file, main: false, resolve, url };
    },
  };
}
