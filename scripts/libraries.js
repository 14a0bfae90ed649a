// The libraries that several programs share, or that few runs need. Each ships once, as one file of dist/lib.
// Any other development dependency that the source imports is copied into the programs that use it.
import { readFileSync } from 'node:fs';

/** An `import` of one of these is redirected. A call of `createRequire` has to say `#lib/<name>` itself. */
export const LIBRARIES = [
  '@bcoe/v8-coverage',
  '@jridgewell/trace-mapping',
  'acorn',
  'ast-v8-to-istanbul',
  'cli-progress',
  'diff',
  'execa',
  'istanbul-lib-coverage',
  'istanbul-lib-report',
  'istanbul-reports/lib/lcovonly',
  'istanbul-reports/lib/text',
  'meriyah',
  'picomatch',
  'piscina',
  'pixelmatch',
  'pngjs',
];

export const useLibraries = {
  name: 'use-libraries',
  setup(bundler) {
    bundler.onResolve({ filter: new RegExp(`^(${LIBRARIES.join('|')})$`) }, ({ path }) => ({
      path: `#lib/${path}`,
      external: true,
    }));
  },
};

/** meriyah copies a name's node for each `{ name }`. That node is flat, and `structuredClone` takes a tenth of the parse. */
const flatCopies = {
  name: 'flat-copies',
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]meriyah\.[cm]?js$/ }, ({ path }) => ({
      contents: `${readFileSync(path, 'utf8')}\nfunction structuredClone(node) { return { ...node }; }`,
    }));
  },
};

/** The options for esbuild. */
export const libraries = (root) => ({
  absWorkingDir: root,
  entryPoints: [
    ...LIBRARIES.map((name) => ({ in: name, out: name })),
    // Piscina starts its threads from the file of this name beside its own.
    { in: './node_modules/piscina/dist/worker.js', out: 'worker' },
  ],
  outdir: 'dist/lib',
  bundle: true,
  // Piscina loads this addon only to change a thread's priority.
  external: ['@napi-rs/nice'],
  plugins: [flatCopies],
  metafile: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20.19',
  minifyWhitespace: true,
  // Node prints the whole line on which an uncaught error was thrown.
  lineLimit: 200,
  write: false,
});
