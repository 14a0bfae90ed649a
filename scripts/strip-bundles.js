// What `difflogtest/strip` needs of the build: TypeScript's parser, and unplugin whole inside dist.
import { readFileSync } from 'node:fs';
import { parserOnly } from './parser-only.js';

/** unplugin loads this package through `createRequire`, which no bundler follows. */
const inlineVirtualModules = {
  name: 'inline-virtual-modules',
  setup(bundler) {
    bundler.onLoad({ filter: /unplugin[\\/]dist[\\/]index\.mjs$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace('__require("webpack-virtual-modules")', (call) => call.slice(2)),
    }));
  },
};

/** The options for esbuild, from those of any other program. */
export const stripBundles = (options) => [
  {
    ...options,
    plugins: [...options.plugins, parserOnly, inlineVirtualModules],
    define: { ...options.define, 'import.meta.url': '__filename' },
    minify: true,
    lineLimit: 200,
  },
  // unplugin gives webpack this path, beside its own file.
  {
    ...options,
    entryPoints: [
      { in: './node_modules/unplugin/dist/webpack/loaders/transform.mjs', out: 'webpack/loaders/transform' },
    ],
    outExtension: { '.js': '.mjs' },
    format: 'esm',
    plugins: [],
    define: {},
  },
];
