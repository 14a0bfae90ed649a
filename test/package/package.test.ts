// The package as a user gets it: installed by npm into empty projects outside the checkout.
import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { execa } from 'execa';
import { checkout, createProject } from '../project.js';

const readme = readFileSync(path.join(checkout, 'README.md'), 'utf8');
/** The README's code blocks that open with their file name. */
const quickStart = Object.fromEntries(
  [...readme.matchAll(/```ts\n(\/\/ (\S+\.ts)\n.*?)```/gs)].map(([, code, file]) => [file, code]),
);
const readmeFailure = /^(FAIL .*?)```/ms.exec(readme)[1];
const LOG_FILE = 'unittest_logs/cart/checkout.txt';

const TYPED_USE = `
  import { getLogger, registerUnittest, UnitTests } from 'difflogtest';
  const double = registerUnittest({ logger: getLogger() }, { args: [2] })((n: number) => n * 2);
  export const four: number = double(2);
  // @ts-expect-error The function keeps its type.
  double('2');
  export const exitCode: Promise<number> = new UnitTests({ workers: 1 }).run().then((report) => report.exitCode);
`;

/** npm gets the caller's own environment, which says where its cache and registry are. */
function npm(cwd, ...args) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_')));
  return execa('npm', args, { cwd, env, extendEnv: false, timeout: 600_000 });
}

async function installInEmptyProject(t, source, manifest) {
  const project = createProject(t, { 'package.json': JSON.stringify(manifest) });
  project.remove('node_modules');
  await npm(project.root, 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  const options = { cwd: project.root, env: project.env, extendEnv: false, all: true, timeout: 180_000 };
  return { ...project, exec: execa({ ...options, preferLocal: true, localDir: project.root, reject: false }) };
}

async function succeeds(command) {
  const { exitCode, all, message } = await command;
  assert.equal(exitCode, 0, message);
  return all;
}

async function followTheReadme(project) {
  project.write(quickStart);
  assert.match(await succeeds(project.exec`run-unittests`), /1 new/);
  assert.deepEqual(project.read(LOG_FILE).match(/^[^#\n].*/gm), ['[SUCCESS] Total: 42.5', '"paid"']);

  project.git('add', 'unittest_logs');
  assert.match(await succeeds(project.exec`run-unittests`), /1 passed/);

  project.write({ 'cart.ts': quickStart['cart.ts'].replace('shipping = 5', 'shipping = 10') });
  const edited = await project.exec`run-unittests`;
  assert.equal(edited.exitCode, 1, edited.all);
  const quoted = readmeFailure.split('\n').filter((line) => !/^\s*(\.\.\.)?$/.test(line));
  assert.deepEqual(
    edited.stdout.split('\n').filter((line) => quoted.includes(line)),
    quoted,
  );
  assert.match(project.git('diff'), /^\+\[SUCCESS\] Total: 47\.5$/m);

  project.git('add', LOG_FILE);
  assert.match(await succeeds(project.exec`run-unittests`), /1 passed/);
}

async function runFromBothModuleSystems(project) {
  const register = `registerUnittest({ logger: getLogger() })(() => { getLogger().info('hello'); return 1; })`;
  const run = `new UnitTests({ includeFilePattern: 'both/', reporter: 'json' }).run()`;
  project.write({
    'both/esm.mjs': `import { getLogger, registerUnittest } from 'difflogtest';\nexport const one = ${register};`,
    'both/cjs.cjs': `const { getLogger, registerUnittest } = require('difflogtest');\nconst one = ${register};`,
    'run.mjs': `import { UnitTests } from 'difflogtest';\nawait ${run};`,
    'run.cjs': `const { UnitTests } = require('difflogtest');\n${run};`,
  });
  const summary = async (script) => {
    const command = project.exec`${process.execPath} ${script}`;
    await succeeds(command);
    return JSON.parse((await command).stdout).summary;
  };
  assert.deepEqual(await summary('run.mjs'), { passed: 0, new: 2, failed: 0, skipped: 0 });
  assert.deepEqual(await summary('run.cjs'), { passed: 2, new: 0, failed: 0, skipped: 0 });
  assert.match(project.read('unittest_logs/both/esm/one.txt'), /^\[INFO\] hello$/m);
  assert.equal(project.read('unittest_logs/both/cjs/one.txt'), project.read('unittest_logs/both/esm/one.txt'));
}

async function typeCheck(project) {
  project.write({ 'typed/esm.mts': TYPED_USE, 'typed/cjs.cts': TYPED_USE });
  const tsc = path.join(checkout, 'node_modules/typescript/bin/tsc');
  const types = ['--types', 'node', '--typeRoots', path.join(checkout, 'node_modules/@types')];
  const flags = ['--noEmit', '--strict', '--module', 'node16', ...types];
  await succeeds(project.exec(process.execPath, [tsc, ...flags, 'typed/esm.mts', 'typed/cjs.cts']));
  project.remove('typed');
}

test('installed from a tarball in an ES module project', async (t) => {
  const elsewhere = createProject(t, {}, { git: false });
  elsewhere.remove('node_modules');
  const { stdout } = await npm(checkout, 'pack', '--pack-destination', elsewhere.root);
  const tarball = path.join(elsewhere.root, stdout.split('\n').at(-1));
  const project = await installInEmptyProject(t, tarball, { type: 'module' });

  await t.test('the README leads from a first log to an accepted change', () => followTheReadme(project));
  await t.test('tests and runs work from import and require', () => runFromBothModuleSystems(project));
  await t.test('the types hold from import and require', () => typeCheck(project));

  await t.test('publint and arethetypeswrong find nothing', async () => {
    const tool = execa({ cwd: checkout, preferLocal: true, localDir: checkout, reject: false });
    await succeeds(tool`publint run ${tarball} --strict`);
    await succeeds(tool`attw ${tarball} --no-definitely-typed`);
  });

  await t.test('importing it loads no package that pino does not', async () => {
    project.write({
      'loaded.cjs': `
        require(require.resolve('pino', { paths: [require.resolve('difflogtest')] }));
        const withPino = new Set(Object.keys(require.cache));
        require('difflogtest').getLogger();
        console.log(JSON.stringify(Object.keys(require.cache).filter((file) => !withPino.has(file))));`,
    });
    const loaded = JSON.parse(await succeeds(project.exec`${process.execPath} loaded.cjs`));
    assert.deepEqual(loaded, [path.join(project.root, 'node_modules/difflogtest/dist/index.cjs')]);
  });

  await t.test('an application that imports it bundles without the runner, and runs without node_modules', async () => {
    project.write({ ...quickStart, 'app.ts': `import { checkout } from './cart.js';\ncheckout();` });
    const bundle = path.join(elsewhere.root, 'app.cjs');
    const { warnings, metafile } = buildSync({
      absWorkingDir: project.root,
      entryPoints: ['app.ts'],
      outfile: bundle,
      bundle: true,
      platform: 'node',
      metafile: true,
    });
    assert.deepEqual(warnings, []);
    const { dependencies } = JSON.parse(project.read('node_modules/difflogtest/package.json'));
    const isBundled = (name) => Object.keys(metafile.inputs).some((file) => file.includes(`node_modules/${name}/`));
    assert.deepEqual(Object.keys(dependencies).filter(isBundled), ['pino']);
    assert.match(await succeeds(project.exec`${process.execPath} ${bundle}`), /\[SUCCESS\] Total: 42\.5/);
  });
});

test('installed from a git URL in a CommonJS project', async (t) => {
  // A repository of the files as they are now: the checkout may have uncommitted changes, or no .git at all.
  const repository = createProject(t, {});
  const isCopied = (file) => !['.git', 'node_modules', 'dist'].includes(path.basename(file));
  cpSync(checkout, repository.root, { recursive: true, filter: isCopied });
  repository.git('add', '.');
  repository.git('commit', '--quiet', '--message', 'Copy the checkout');
  const project = await installInEmptyProject(t, `git+${pathToFileURL(repository.root).href}`, {});

  await t.test('the README leads from a first log to an accepted change', () => followTheReadme(project));
  await t.test('tests and runs work from import and require', () => runFromBothModuleSystems(project));
  await t.test('the types hold from import and require', () => typeCheck(project));
});
