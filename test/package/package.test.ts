// The package as a user gets it: installed by npm, pnpm and Yarn into empty projects outside the checkout.
import assert from 'node:assert/strict';
import { cpSync, lstatSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { after, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { execa } from 'execa';
import { checkout, createProject } from '../project.js';
import { installInEmptyProject, manage, succeeds, type Installed } from './managers.js';
import { PACKAGES, usePackages } from './use-packages.js';

const readme = readFileSync(path.join(checkout, 'README.md'), 'utf8');
/** The README's code blocks that open with their file name. */
const quickStart = Object.fromEntries(
  [...readme.matchAll(/```ts\n(\/\/ (\S+\.ts)\n.*?)```/gs)].map(([, code, file]) => [file, code]),
);
const readmeFailure = /^(FAIL .*?)```/ms.exec(readme)[1];
const MAX_INSTALLED_BYTES = 25_000_000;
const LOG_FILE = 'unittest_logs/cart/checkout.txt';

const TYPED_USE = `
  import { getLogger, registerUnittest, UnitTests } from 'difflogtest';
  const double = registerUnittest({ logger: getLogger() }, { args: [2] })((n: number) => n * 2);
  export const four: number = double(2);
  // @ts-expect-error The function keeps its type.
  double('2');
  export const exitCode: Promise<number> = new UnitTests({ workers: 1 }).run().then((report) => report.exitCode);
`;

async function followTheReadme(project: Installed) {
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

async function runFromBothModuleSystems(project: Installed) {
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

async function typeCheck(project: Installed) {
  project.write({ 'typed/esm.mts': TYPED_USE, 'typed/cjs.cts': TYPED_USE });
  const tsc = path.join(checkout, 'node_modules/typescript/bin/tsc');
  const types = ['--types', 'node', '--typeRoots', path.join(checkout, 'node_modules/@types')];
  const flags = ['--noEmit', '--strict', '--skipDefaultLibCheck', '--module', 'node16', ...types];
  await succeeds(project.exec(process.execPath, [tsc, ...flags, 'typed/esm.mts', 'typed/cjs.cts']));
  project.remove('typed');
}

/** What the files take on a disk with blocks of 4 KiB, which is more than the sum of their sizes. */
function bytesIn(folder: string): number {
  const entries = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const files = entries.map((entry) => lstatSync(path.join(folder, entry))).filter((stats) => stats.isFile());
  return files.reduce((sum, { size }) => sum + Math.ceil(size / 4096) * 4096, 0);
}

const elsewhere = createProject({ after }, {}, { git: false });
elsewhere.remove('node_modules');
let packing: Promise<string> | undefined;
const pack = () =>
  (packing ??= manage('npm', checkout, 'pack', '--pack-destination', elsewhere.root).then(({ stdout }) =>
    path.join(elsewhere.root, stdout.slice(stdout.lastIndexOf('\n') + 1)),
  ));

// Installing from git builds the package anew, which takes as long as all the rest.
describe('the package', { concurrency: 2 }, () => {
  test('installed from a git URL in a CommonJS project', async (t) => {
    // A repository of the files as they are now: the checkout may have uncommitted changes, or no .git at all.
    const repository = createProject(t, {});
    const isCopied = (file) => !['.git', 'node_modules', 'dist'].includes(path.basename(file));
    cpSync(checkout, repository.root, { recursive: true, filter: isCopied });
    repository.git('add', '.');
    repository.git('commit', '--quiet', '--message', 'Copy the checkout');
    const project = await installInEmptyProject(t, 'npm', {}, `git+${pathToFileURL(repository.root).href}`);

    await t.test('the README leads from a first log to an accepted change', () => followTheReadme(project));
    await t.test('the types were built', () =>
      assert.ok(project.exists('node_modules/difflogtest/dist/types/src/index.d.ts')),
    );
  });

  test('installed by npm from the tarball, with install scripts off, in an ES module project', async (t) => {
    const tarball = await pack();
    const project = await installInEmptyProject(t, 'npm', { type: 'module' }, '--ignore-scripts', tarball);

    await t.test('it takes at most 25 MB, and npm has no warning and no script to run', () => {
      const bytes = bytesIn(path.join(project.root, 'node_modules'));
      t.diagnostic(`${bytes} bytes installed`);
      assert.ok(bytes <= MAX_INSTALLED_BYTES, `${bytes} bytes are installed`);
      assert.doesNotMatch(project.installOutput, /warn|error/i);
      assert.doesNotMatch(project.read('package-lock.json'), /hasInstallScript/);
    });

    await t.test('nothing that is bundled is installed too, and its licence is shipped', () => {
      const licences = project.read('node_modules/difflogtest/dist/THIRD-PARTY-LICENCES.txt');
      const bundled = licences.split('\n---\n\n').map((licence) => licence.slice(0, licence.indexOf('\n')));
      for (const name of ['commander', 'esbuild', 'execa', 'piscina', 'preact'])
        assert.ok(bundled.includes(name), name);
      assert.deepEqual(
        bundled.filter((name) => project.exists(`node_modules/${name}`)),
        [],
      );
    });

    await t.test('no program asks for a package that only the checkout has', () => {
      const { devDependencies } = JSON.parse(project.read('node_modules/difflogtest/package.json'));
      const dist = path.join(project.root, 'node_modules/difflogtest/dist');
      const programs = readdirSync(dist).filter((file) => file.endsWith('.cjs'));
      const asked = programs.flatMap((file) =>
        [
          ...readFileSync(path.join(dist, file), 'utf8').matchAll(/(?:require\d*|import|__filename\))\("([^"]+)"\)/g),
        ].map(([, name]) => name),
      );
      assert.ok(asked.includes('#lib/diff'));
      // TypeScript is the project's own.
      assert.deepEqual(
        asked.filter((name) => name in devDependencies && name !== 'typescript'),
        [],
      );
    });

    await t.test('the README leads from a first log to an accepted change', () => followTheReadme(project));
    await t.test('tests and runs work from import and require', () => runFromBothModuleSystems(project));
    await t.test('the types hold from import and require', () => typeCheck(project));

    await t.test('publint and arethetypeswrong find nothing', async () => {
      const tool = execa({ cwd: checkout, preferLocal: true, localDir: checkout, reject: false });
      await succeeds(tool`publint run ${tarball} --strict`);
      await succeeds(tool`attw ${tarball} --no-definitely-typed`);
    });

    await t.test('requiring it loads one file', async () => {
      project.write({
        'loaded.cjs': `
        const before = new Set(Object.keys(require.cache));
        require('difflogtest').getLogger();
        console.log(JSON.stringify(Object.keys(require.cache).filter((file) => !before.has(file))));`,
      });
      const loaded = JSON.parse(await succeeds(project.exec`${process.execPath} loaded.cjs`));
      assert.deepEqual(loaded, [path.join(project.root, 'node_modules/difflogtest/dist/index.cjs')]);
    });

    await t.test(
      'an application that imports it bundles without the runner, and runs without node_modules',
      async () => {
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
        assert.deepEqual(Object.keys(dependencies).filter(isBundled), []);
        assert.match(await succeeds(project.exec`${process.execPath} ${bundle}`), /\[SUCCESS\] Total: 42\.5/);
      },
    );
  });

  test('installed by pnpm, without a question or a warning', async (t) => {
    const project = await installInEmptyProject(t, 'pnpm', {}, await pack(), ...PACKAGES);
    assert.doesNotMatch(project.installOutput, /warn|ERR_|error|approve-builds|ignored build/i);
    await usePackages(project, 'pnpm', 'pnpm exec');
  });

  test("installed by Yarn with Plug'n'Play, whose packages stay in zip files", async (t) => {
    const project = await installInEmptyProject(t, 'yarn', {}, `difflogtest@file:${await pack()}`, ...PACKAGES);
    // Steps, what was added, what was fetched, and the notice that Yarn gives for any package of ES modules.
    const codes = new Set(project.installOutput.match(/YN\d{4}/g));
    assert.deepEqual(
      [...codes].filter((code) => !['YN0000', 'YN0085', 'YN0013', 'YN0092'].includes(code)),
      [],
    );
    await usePackages(project, 'yarn', 'yarn');
    assert.match(project.read('unittest_logs/app/place.txt'), /\.zip/);
    assert.equal(project.exists('node_modules'), false);
    assert.equal(project.exists('.yarn/.cache/difflogtest'), true);
  });
});
