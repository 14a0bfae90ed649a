import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import path from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { factFileName } from '../../src/features/facts/fact-file.js';
import { createProject, installedAt } from '../project.js';
import { closeBrowser, openPage, skip } from '../web/browser.js';
import { BUNDLERS, type Target } from './bundlers.js';

const APP = `
  import { getLogger, isUnittestMode, LogReplacement, lruCache, registerUnittest, sample } from 'difflogtest';
  import { processLogContent, UnitTests } from 'difflogtest';
  import { recording, regress, watch } from 'difflogtest/facts';
  const logger = getLogger();
  const replacements = [new LogReplacement({ name: 'id', pattern: /\\d+/, replacement: '<ID>' })];
  const total = registerUnittest({ logger }, { replacements })(lruCache((a, b) => a + b));
  class Cart { add(n) { return n + 1; } }
  watch(Cart, 'add');
  logger.debug('hidden');
  logger.success('Total: %d', sample('total', () => total(40, new Cart().add(1))));
  logger.child({ id: 1 }).warn(new Map([[isUnittestMode(), 2]]));
  for (const use of [
    () => processLogContent('a 12', replacements),
    () => recording(() => new Cart().add(2)),
    () => regress(() => 4, { name: 'four' })(),
    () => typeof new UnitTests().run,
  ]) {
    try { console.log(use()); } catch (error) { console.log(error.message.split(',')[0]); }
  }`;
const REFUSALS = ['processLogContent', 'recording', 'regress', 'UnitTests'].map((name) => `${name} needs Node`);
const ON_THE_WEB = ['[SUCCESS] Total: %d', '[WARNING]', ...REFUSALS];
const SPY = `globalThis.lines = []; for (const name of ['debug', 'info', 'warn', 'log']) console[name] = (line) => lines.push(line);`;

const project = createProject(
  { after },
  {
    'app.js': APP,
    'register.js': `import { registerUnittest } from 'difflogtest';\nconsole.log(registerUnittest()(() => 1)());`,
    'logger.js': `import { getLogger, registerUnittest } from 'difflogtest';
      registerUnittest({ logger: getLogger() })(() => getLogger().info('a'))();`,
    'unused.js': `import { getLogger, registerUnittest } from 'difflogtest';
      const check = registerUnittest({ logger: getLogger() })(() => getLogger().info('body'));
      console.log('app');`,
    'required.cjs': `require('difflogtest').getLogger().info('required');`,
  },
);
const at = (file: string) => path.join(project.root, file);
const node = (file: string, cwd = project.root) =>
  execFileSync(process.execPath, [file], { cwd, env: project.env, encoding: 'utf8' });
after(closeBrowser);

for (const [name, bundler] of Object.entries(BUNDLERS)) {
  const bundle = async (file: string, target: Target) => {
    const { code, warnings } = await bundler(at(file), target);
    assert.deepEqual(warnings, []);
    return code;
  };
  const sizeOf = async (file: string, target: Target) =>
    transformSync(await bundle(file, target), { minify: true }).code.length;

  test(`${name}: a bundle for Node does what the program does`, async () => {
    const start = [
      '[SUCCESS] Total: 42',
      '[WARNING] Map {',
      '  false => 2,',
      '} {',
      '  id: 1,',
      '}',
      'a <ID>',
      '3',
      '4',
    ];
    const lines = (output: string) => output.split('\n').filter((line) => !/^$|regress|four/.test(line));
    project.write({ [`${name}.mjs`]: await bundle('app.js', 'node-esm') });
    assert.deepEqual(lines(node(`${name}.mjs`)), [...start, 'function']);
    assert.match(project.read(`facts/${factFileName('Cart')}`), /"add"/);
    project.remove('facts');

    // Away from node_modules, only the runner is missing.
    project.write({ [`../${name}/app.cjs`]: await bundle('app.js', 'node-cjs') });
    assert.deepEqual(lines(node('app.cjs', at(`../${name}`))), [...start, "This needs difflogtest's runner"]);
  });

  test(`${name}: a page runs in a browser, and says what needs Node`, { skip }, async (t) => {
    const html = `<meta charset="utf-8"><script>${SPY}</script><script>${await bundle('app.js', 'browser')}</script>`;
    project.write({ [`${name}.html`]: html });
    const page = await openPage(t, pathToFileURL(at(`${name}.html`)).href);
    assert.deepEqual(await page.evaluate('lines'), ON_THE_WEB);
  });

  test(`${name}: a bundle runs in an edge runtime`, async () => {
    const { EdgeVM } = createRequire(import.meta.url)(installedAt('@edge-runtime/vm')) as {
      EdgeVM: new () => { evaluate(code: string): string };
    };
    const lines = new EdgeVM().evaluate(`${SPY}${await bundle('app.js', 'edge')};JSON.stringify(lines)`);
    assert.deepEqual(JSON.parse(lines), ON_THE_WEB);
  });

  test(`${name}: registerUnittest adds under 1 kB, and with getLogger in a browser under 15 kB`, async (t) => {
    const sizes = {
      node: await sizeOf('register.js', 'node-esm'),
      browser: await sizeOf('register.js', 'browser'),
      withLogger: await sizeOf('logger.js', 'browser'),
    };
    t.diagnostic(JSON.stringify(sizes));
    assert.ok(sizes.node < 1000 && sizes.browser < 1000 && sizes.withLogger < 15_000, JSON.stringify(sizes));
  });
}

test('Rollup and Vite drop a test that nothing refers to, and the runtime with it', async () => {
  for (const bundler of [BUNDLERS.Rollup, BUNDLERS.Vite]) {
    for (const target of ['browser', 'node-esm'] as const) {
      const { code } = await bundler(at('unused.js'), target);
      assert.match(code, /app/);
      assert.doesNotMatch(code, /body|difflogtest/);
    }
  }
});

test('a CommonJS application bundles as an ES module, and for a browser', async () => {
  for (const target of ['node-esm', 'browser'] as const) {
    project.write({ 'required.mjs': (await BUNDLERS.esbuild(at('required.cjs'), target)).code });
    assert.equal(node('required.mjs'), '[INFO] required\n');
  }
});
