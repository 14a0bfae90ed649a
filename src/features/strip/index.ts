// The entry point `difflogtest/strip`.
import path from 'node:path';
import type { Loader } from 'esbuild';
import {
  createEsbuildPlugin,
  createRollupPlugin,
  createVitePlugin,
  createWebpackPlugin,
  type UnpluginFactory,
} from 'unplugin';
import { REGISTER } from '../../discovery/found-test.js';
import { PACKAGE } from './our-exports.js';
import { stripTests } from './strip-tests.js';

const SOURCE_FILE = /^[^?]*\.[cm]?[jt]sx?(?:\?.*)?$/;

const plugin: UnpluginFactory<undefined, false> = () => {
  let loaders: Partial<Record<string, Loader>> = {};
  return {
    name: 'difflogtest-strip',
    // Once a compiler has lowered a decorator, it can no longer be told from the application's code.
    enforce: 'pre',
    transform: {
      filter: { id: SOURCE_FILE, code: [PACKAGE, REGISTER] },
      handler(code, id) {
        const file = id.replace(/\?.*/, '');
        const result = stripTests(code, file, (other) => this.addWatchFile(other));
        if (!result || 'code' in result) return result;
        // The bundler may know a syntax that the parser does not, so the build goes on.
        if (code.includes(REGISTER)) this.warn(`${file} keeps its tests, since it cannot be parsed at ${result.error}`);
        return undefined;
      },
    },
    // Vitest reads the application's Vite config, and its tests must stay whole.
    vite: { apply: () => !process.env.VITEST },
    esbuild: {
      onLoadFilter: SOURCE_FILE,
      // unplugin would choose by the extension alone, and overlook a build's `{ '.js': 'jsx' }`.
      config: (options) => void (loaders = options.loader ?? {}),
      loader: (_, file) => loaders[path.extname(file)] ?? (path.extname(file).replace(/^\.[cm]?/, '') as Loader),
    },
  };
};

// The plug-ins' types are spelled out, so that nobody needs the types of a bundler that they do not use.
/** Plug-ins that take the registrations of tests, and what only those use, out of an application's build. */
export const strip: {
  esbuild(): { name: string; setup(build: object): void | Promise<void> };
  rollup(): { name: string };
  vite(): { name: string };
  webpack(): { apply(compiler: object): void };
} = {
  esbuild: createEsbuildPlugin(plugin),
  rollup: createRollupPlugin(plugin),
  vite: createVitePlugin(plugin),
  webpack: createWebpackPlugin(plugin),
};
