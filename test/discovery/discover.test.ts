import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { discover } from '../../src/discovery/discover.js';
import { createProject } from '../project.js';

const SOURCE = `import { registerUnittest } from 'difflogtest';\n\nconst café = registerUnittest({})(() => 1);\n`;
const sources = (...files: string[]) => Object.fromEntries(files.map((file) => [file, SOURCE]));

async function filesWithTests(root: string, skipDirs: string[] = []): Promise<string[]> {
  const { tests, problems } = await discover({ root, skipDirs });
  assert.deepEqual(problems, []);
  return tests.map(({ file }) => file);
}

test('all eight extensions are searched, in folders of any name, and no file is run', async (t) => {
  const files = ['ts', 'tsx', 'mts', 'cts', 'js', 'jsx', 'mjs', 'cjs'].map((extension) => `a.${extension}`);
  files.push('app/[id]/(group)/é b/page.ts');
  const project = createProject(t, { ...sources(...files, 'a.d.ts', 'a.txt'), 'b.js': `${SOURCE}throw new Error();` });
  assert.deepEqual(await filesWithTests(project.root), [...files, 'b.js'].sort());
});

test('skipDirs takes whole names at any depth, and paths from the root', async (t) => {
  const kept = ['lib/dist/a.ts', 'src/gen/a.ts', 'vendored/a.ts'];
  const project = createProject(t, sources(...kept, 'dist/a.ts', 'lib/vendor/a.ts', 'lib/gen/a.ts'));
  assert.deepEqual(await filesWithTests(project.root, ['./dist', 'vendor', 'lib/gen/']), kept);
});

test('hidden folders, packages, linked folders and nested projects are left out', async (t) => {
  const project = createProject(
    t,
    {
      ...sources('.cache/a.ts', 'lib/node_modules/p/a.js', 'other/deep/a.ts', 'workspace/a.ts'),
      'difflogtest.config.json': '{}',
      'other/difflogtest.config.json': '{}',
      'workspace/package.json': '{}',
    },
    { git: false },
  );
  fs.symlinkSync(project.root, path.join(project.root, 'loop'), 'junction');
  assert.deepEqual(await filesWithTests(project.root), ['workspace/a.ts']);
  assert.deepEqual(await filesWithTests(path.join(project.root, 'other')), ['deep/a.ts']);
});

test('the files searched are those that git tracks or would add', async (t) => {
  const kept = ['keep.gen.ts', 'out/tracked.ts', 'sub/a.gen.ts', 'sub/tmp/a.ts', 'sub/top.ts'];
  const ignored = ['out/a.ts', 'a.gen.ts', 'top.ts', 'tmp/a.ts', 'sub/out/a.ts', 'sub/own.ts', 'local.ts', 'mine.ts'];
  const project = createProject(t, {
    ...sources(...kept, ...ignored),
    '.gitignore': 'node_modules\r\nout/\r\n*.gen.ts\r\n!keep.gen.ts\r\n/top.ts\r\ntmp\r\n',
    'sub/.gitignore': 'own.ts\n!*.gen.ts\n!tmp\n',
    '../home/excludes': 'mine.ts\n',
  });
  project.write({ '.git/info/exclude': 'local.ts\n' });
  project.git('config', 'core.excludesFile', path.join(project.home, 'excludes'));
  project.git('add', '--force', 'out/tracked.ts');
  assert.deepEqual(project.git('ls-files', '-co', '--exclude-standard', '*.ts').trim().split('\n').sort(), kept);
  assert.deepEqual(await filesWithTests(project.root), kept);
  assert.deepEqual(await filesWithTests(path.join(project.root, 'sub')), ['a.gen.ts', 'tmp/a.ts', 'top.ts']);
});

test('.gitignore holds without a repository, and a project that is itself ignored is still searched', async (t) => {
  const project = createProject(t, { ...sources('a.ts', 'out/a.ts'), '.gitignore': 'out\n' }, { git: false });
  assert.deepEqual(await filesWithTests(project.root), ['a.ts']);
  assert.deepEqual(await filesWithTests(path.join(project.root, 'out')), ['a.ts']);
});

test('a source gives the same name and line in every encoding and with any line ends', async (t) => {
  const files = {
    'bom.ts': `\ufeff${SOURCE}`,
    'cr.ts': SOURCE.replaceAll('\n', '\r'),
    'crlf.ts': SOURCE.replaceAll('\n', '\r\n'),
    'latin.ts': Buffer.from(SOURCE, 'latin1'),
    'utf16be.ts': Buffer.from(`\ufeff${SOURCE}`, 'utf16le').swap16(),
    'utf16le.ts': Buffer.from(`\ufeff${SOURCE}`, 'utf16le'),
  };
  const { tests } = await discover({ root: createProject(t, files).root, skipDirs: [] });
  assert.deepEqual(
    tests.map(({ id, line }) => [id, line]),
    Object.keys(files).map((file) => [`${file}:café`, 3]),
  );
});

test('calling the whole package is a problem, and calling a member of it is not', async (t) => {
  const project = createProject(t, {
    'member.cjs': `const r = require('difflogtest').registerUnittest;\nexports.a = r()(() => 1);`,
    'whole.cjs': `const r = require('difflogtest');\nexports.a = r()(() => 1);`,
  });
  const { tests, problems } = await discover({ root: project.root, skipDirs: [] });
  assert.deepEqual([tests.map(({ id }) => id), problems.map(({ file }) => file)], [['member.cjs:a'], ['whole.cjs']]);
});

test('a broken file is a problem only if it mentions registerUnittest, and an edit is seen at once', async (t) => {
  const project = createProject(t, { 'a.ts': `${SOURCE}const = ;`, 'b.ts': 'const = ;' });
  const options = { root: project.root, skipDirs: [] };
  const first = await discover(options);
  assert.deepEqual([first.tests, first.problems.map(({ file, line }) => `${file}:${line}`)], [[], ['a.ts:4']]);
  assert.deepEqual(await discover(options), first);
  project.write({ 'a.ts': SOURCE });
  assert.deepEqual(await filesWithTests(project.root), ['a.ts']);
});
