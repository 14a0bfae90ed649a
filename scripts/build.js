// Bundles each program into one CommonJS file, which Node starts faster than a tree of modules.
// With --types, also writes the declarations.
import { execFileSync } from 'node:child_process';
import { hash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { build } from 'esbuild';
import { libraries, useLibraries } from './libraries.js';
import { parserOnly } from './parser-only.js';
import { buildRuntimeModules } from './runtime-modules.js';
import { stripBundles } from './strip-bundles.js';

const require = createRequire(import.meta.url);
const root = path.resolve(import.meta.dirname, '..');

/** What package.json exports: name in dist → source. */
const publicEntries = {
  index: 'src/index',
  facts: 'src/features/facts/api',
  'node-test': 'src/features/adapters/node-test',
  vitest: 'src/features/adapters/vitest',
  jest: 'src/features/adapters/jest',
  strip: 'src/features/strip/index',
};
/** A file `<name>.program.ts` is a bundle of its own, which the others load by that name. */
const named = readdirSync(path.join(root, 'src'), { recursive: true }).filter((file) => file.endsWith('.program.ts'));
const programs = {
  host: 'src/execution/host/main',
  thread: 'src/execution/worker/thread',
  process: 'src/execution/worker/process',
  compiler: 'src/loader/compiler-thread',
  ...Object.fromEntries(named.map((file) => [path.basename(file, '.program.ts'), `src/${file.slice(0, -3)}`])),
};

/** Replaces the file in one step and only if it changed, so that a build never disturbs a running test. */
function write(file, text) {
  const target = path.resolve(root, file);
  if (existsSync(target) && readFileSync(target, 'utf8') === text) return;
  mkdirSync(path.dirname(target), { recursive: true });
  writeFileSync(`${target}.${process.pid}`, text);
  renameSync(`${target}.${process.pid}`, target);
}

const { dependencies, peerDependencies } = require('../package.json');
const external = [...Object.keys({ ...dependencies, ...peerDependencies }), '#lib/*'];

const forNode = (entries) => ({
  absWorkingDir: root,
  entryPoints: Object.entries(entries).map(([out, source]) => ({ out, in: `${source}.ts` })),
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  external,
  plugins: [useLibraries],
  metafile: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20.19',
  define: { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' },
  write: false,
});
const { strip, ...plainEntries } = publicEntries;
const { run, thread, ...plainPrograms } = programs;
const bundles = await Promise.all([
  build(libraries(root)),
  build(forNode({ ...plainEntries, facts: 'src/features/facts/api.node', ...plainPrograms })),
  // These start from cached bytecode, in which Node cannot serve `import()`. So that becomes `require()`.
  build({ ...forNode({ run, thread }), supported: { 'dynamic-import': false } }),
  ...stripBundles(forNode({ strip })).map(build),
  build({ ...forNode({ parser: 'src/discovery/parser/registrations' }), plugins: [parserOnly], minify: true }),
]);
const outputFiles = bundles.flatMap((each) => each.outputFiles);

/** The adapters' judge shares a process with tests that spy on Node's modules and fake its timers, so it keeps copies. */
const KEEP_BUILT_INS = `"use strict";
const { setTimeout, clearTimeout, setImmediate, clearImmediate, setInterval, clearInterval } = globalThis;
{
  const names = ["node:fs", "node:child_process", "node:crypto", "node:os", "node:timers/promises"];
  const copyOf = (module) => Object.defineProperties({}, Object.getOwnPropertyDescriptors(module));
  const copies = new Map(names.map((name) => [name, copyOf(require(name))]));
  require = new Proxy(require, { apply: (load, _, [name]) => copies.get(name) ?? load(name) });
}
`;
const preludeOf = (file) => (path.basename(file) === 'adapter-judge.cjs' ? KEEP_BUILT_INS : '');

const buildId = hash('sha1', outputFiles.map(({ text }) => text).join());
for (const { path: file, text } of outputFiles) write(file, preludeOf(file) + text.replace('__BUILD_ID__', buildId));

const modules = await buildRuntimeModules();
for (const { folder, files } of modules) {
  for (const { path: file, text } of files) write(file, text);
  // A chunk is named by its hash, so those of earlier builds would pile up.
  const isCurrent = (name) => !name.endsWith('.mjs') || files.some((file) => path.basename(file.path) === name);
  for (const name of readdirSync(folder)) if (!isCurrent(name)) rmSync(path.join(folder, name), { force: true });
}

/** src/diff/diff.ts loads `diff` through `createRequire`, which a browser lacks. */
const requireInBrowser = {
  name: 'require-in-browser',
  setup(bundler) {
    const contents = "import { diffArrays } from 'diff'; export const createRequire = () => () => ({ diffArrays });";
    bundler.onResolve({ filter: /^node:module$/ }, () => ({ path: 'module', namespace: 'browser' }));
    bundler.onLoad({ filter: /^module$/, namespace: 'browser' }, () => ({ contents, resolveDir: root }));
  },
};

const page = await build({
  absWorkingDir: root,
  entryPoints: ['src/features/review-page/page/main.tsx', 'src/features/review-page/page/page.css'].map((source) => ({
    out: 'page',
    in: source,
  })),
  outdir: 'dist',
  bundle: true,
  minify: true,
  metafile: true,
  target: ['chrome123', 'firefox121', 'safari17.5'],
  define: { 'import.meta.filename': '""' },
  plugins: [requireInBrowser],
  write: false,
});
for (const { path: file, text } of page.outputFiles) write(file, text);

write('dist/lib/package.json', '{ "type": "commonjs" }\n');

// esbuild's own package has an install script, so its one file of JavaScript ships here, beside its optional binaries.
// That file refuses to be bundled, and has to be called lib/main.js.
write('dist/esbuild/lib/main.js', readFileSync(require.resolve('esbuild'), 'utf8'));
write('dist/esbuild/package.json', '{ "type": "commonjs" }\n');

const inlined = new Set(
  [...bundles, page]
    .flatMap(({ metafile }) => Object.keys(metafile.inputs))
    .map((file) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file)?.[0]),
);
const licences = [...inlined.add('node_modules/esbuild')].filter(Boolean).map((folder) => {
  const file = readdirSync(path.resolve(root, folder)).find((name) => /^licen[cs]e/i.test(name));
  const read = (name) => readFileSync(path.resolve(root, folder, name), 'utf8');
  // Some packages only name their licence.
  const { license, author = 'its authors' } = JSON.parse(read('package.json'));
  const text = file ? read(file) : `${license} licence. Copyright ${author.name ?? author}.\n`;
  return `${folder.split('node_modules/').at(-1)}\n\n${text}`;
});
write('dist/THIRD-PARTY-LICENCES.txt', licences.join('\n---\n\n'));

// Where there are no ES modules, `import` gets a thin wrapper of what `require` gets.
for (const [name, source] of Object.entries(publicEntries)) {
  write(`dist/${name}.d.mts`, `export * from './types/${source}.js';\n`);
  if (existsSync(path.join(root, `dist/node/${name}.mjs`))) continue;
  const names = Object.keys(require(`../dist/${name}.cjs`)).join(', ');
  write(`dist/${name}.mjs`, `export { ${names} } from './${name}.cjs';\n`);
}

if (process.argv.includes('--types')) {
  const tsc = require.resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { cwd: root, stdio: 'inherit' });
  const { pruneTypes } = await import('./prune-types.js');
  pruneTypes(path.join(root, 'dist/types'), Object.values(publicEntries));
  write('dist/types/package.json', '{ "type": "commonjs" }\n');
}
