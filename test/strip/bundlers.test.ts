// One application, built by each real bundler with the plug-in, and then run.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { execa } from 'execa';
import { checkout, createProject } from '../project.js';

const APPLICATION = {
  'main.js': `import { total, Prices } from './cart.js';
console.log(JSON.stringify([total({ items: [1, 2] }), total.name, Prices.half(8), globalThis.isSetUp]));
try { total({}); } catch (error) { console.log(error.stack); }`,
  'cart.js': `import { getLogger, registerUnittest } from 'difflogtest';
import { readFileSync } from 'node:fs';
import { large } from './fixtures.js';
import { small } from './setup.js';
const items = ['GONE', large, small];
export const total = registerUnittest(
  { logger: getLogger(), items },
  { name: 'GONE' },
)(({ items }) => {
  if (!items) throw new Error('no items');
  return items[0] + items[1];
});
export class Prices {
  @registerUnittest({}, { args: ['GONE'] })
  static half(price) { return price / 2; }
}
const onlyATest = registerUnittest()(() => getLogger().info(readFileSync('GONE')));`,
  'fixtures.js': `export const large = ['GONE'];`,
  'setup.js': `globalThis.isSetUp = true; export const small = 1;`,
};

const IMPORT = `import { strip } from 'difflogtest/strip';`;
const IMPORTS_US = `import { registerUnittest } from 'difflogtest';`;
const BUILDS = {
  'esbuild.mjs': `${IMPORT} import { build } from 'esbuild';
    await build({ entryPoints: ['main.js'], bundle: true, format: 'esm', sourcemap: true, outfile: 'out/main.js',
      loader: { '.js': 'jsx' }, plugins: [strip.esbuild()] });`,
  'rollup.mjs': `${IMPORT} import { rollup } from 'rollup';
    const bundle = await rollup({ input: 'main.js', plugins: [strip.rollup()] });
    await bundle.write({ file: 'out/main.js', sourcemap: true });`,
  'vite.mjs': `${IMPORT} import { build } from 'vite';
    const lib = { entry: 'main.js', formats: ['es'], fileName: 'main' };
    await build({ logLevel: 'warn', plugins: [strip.vite()], build: { lib, outDir: 'out', minify: false, sourcemap: true } });`,
  'webpack.cjs': `const { strip } = require('difflogtest/strip');
    const output = { path: require('node:path').resolve('out') };
    const options = { mode: 'production', entry: './main.js', output, devtool: 'source-map', optimization: { minimize: false } };
    require('webpack')({ ...options, plugins: [strip.webpack()] }, (error, stats) => {
      if (error || stats.hasErrors() || stats.hasWarnings()) console.error(error ?? stats.toString());
    });`,
};

for (const [script, text] of Object.entries(BUILDS)) {
  const [bundler = ''] = script.split('.');
  test(`${bundler} builds the application without its tests, and with a true source map`, async (t) => {
    const files: Record<string, string> = { ...APPLICATION, [script]: text };
    // These two compile TypeScript themselves, and so erase an import whose names are unused.
    const extension = ['esbuild', 'vite'].includes(bundler) ? 'ts' : 'js';
    if (extension === 'ts') {
      files['cart.ts'] = APPLICATION['cart.js'].replace('(price)', '(price: number)');
      files['main.js'] = APPLICATION['main.js'].replace('cart.js', 'cart.ts');
    }
    if (bundler === 'esbuild')
      files['fixtures.js'] = `${IMPORTS_US}export const large = registerUnittest()(() => <b>GONE</b>);`;
    const project = createProject(t, files, { git: false, packages: [bundler] });
    const node = execa({ cwd: project.root, env: project.env, extendEnv: false, all: true, timeout: 120_000 });

    assert.equal((await node(process.execPath, [script])).all, '');
    assert.doesNotMatch(project.read('out/main.js'), /GONE|difflogtest|registerUnittest|node:fs/);
    const { stdout } = await node(process.execPath, ['--enable-source-maps', 'out/main.js']);
    assert.equal(stdout.split('\n')[0], '[3,"",4,true]');
    assert.match(stdout, new RegExp(`no items\\n.*cart\\.${extension}:10:21`));
  });
}

test('under Vitest the plug-in stands aside', (t) => {
  const { strip } = createRequire(`${checkout}/`)('difflogtest/strip') as { strip: { vite(): { apply(): boolean } } };
  assert.equal(strip.vite().apply(), true);
  t.after(() => delete process.env.VITEST);
  process.env.VITEST = 'true';
  assert.equal(strip.vite().apply(), false);
});
