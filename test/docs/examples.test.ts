// Follows each page of the guide from top to bottom in a project of its own, as a reader would:
//   ts, js    is saved as the file that its first line names
//   diff      is applied to that file
//   console   has its commands run, and what it shows must be in their output
//   text      must be in the logs of the example above it
// In shown output, a line of three dots stands for any lines.
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { execa } from 'execa';
import { checkout, createProject, type Project } from '../project.js';
import { blocksOf, PAGES, type Block } from './manual.js';

const GUIDE = PAGES.filter((page) => page === 'README.md' || page.startsWith('docs/guide/'));
/** Commands that install, serve or need other machines, and files for CI services. */
const NOT_RUN = ['sh', 'yaml'];
const SHOWS_FAILURE = /^FAIL |\d failed|The log differs when/m;

const COMMAND = path.join(checkout, 'bin/run-unittests.cjs');

function shell(project: Project, line: string) {
  const script = line.replace('npx difflogtest', 'node "$0"');
  const env = { ...project.env, PATH: path.dirname(process.execPath) + path.delimiter + project.env.PATH };
  const options = { cwd: project.root, env, extendEnv: false, timeout: 120_000, cleanup: false };
  return execa('sh', ['-c', script, COMMAND], { ...options, all: true, reject: false, stdin: 'ignore' });
}

function assertShows(output: string, shown: string) {
  const timeless = (text: string) => text.replace(/\(\d[\d.]* m?s\)|in [\d.]+ s$/gm, '<time>').replace(/\n+/g, '\n');
  let rest = timeless(`\n${output}\n`);
  for (const part of shown.split(/^ *\.\.\.\n/m).map((each) => timeless(`\n${each}`))) {
    assert.ok(rest.includes(part), `The page shows\n${part}\nwhich is missing or out of order in\n${output}`);
    rest = rest.slice(rest.indexOf(part) + part.length - 1);
  }
}

async function runCommands(project: Project, text: string) {
  for (const step of text.split(/^\$ /m).slice(1)) {
    const [line = '', ...lines] = step.split('\n');
    const shown = lines.join('\n');
    const { exitCode, all } = await shell(project, line);
    assert.equal(exitCode, SHOWS_FAILURE.test(shown) ? 1 : 0, `${line}\n${all}`);
    assertShows(all, shown);
  }
}

async function checkLogs(project: Project, file: string, shown: string) {
  const { exitCode, tests, warnings } = await project.report([file]);
  assert.deepEqual({ exitCode, warnings }, { exitCode: 0, warnings: [] }, JSON.stringify(tests));
  assertShows(tests.map(({ logFile }) => project.read(logFile)).join(''), shown);
}

function applyDiff(project: Project, file: string, diff: string) {
  const side = (sign: string) => diff.split('\n').flatMap((line) => (line.startsWith(sign) ? line.slice(2) : []));
  const [before, after] = [side('-').join('\n'), side('+').join('\n')];
  assert.ok(project.read(file).includes(before), `${file} lacks\n${before}`);
  project.write({ [file]: project.read(file).replace(before, () => after) });
}

/** The page's baselines that hold a recording, with which its requests are never sent. */
function addRecordings(project: Project, page: string) {
  const folder = path.join(checkout, 'test/docs/recorded', path.parse(page).name);
  if (!blocksOf(page).some(({ text }) => text.includes('recordHttp'))) return;
  cpSync(folder, path.join(project.root, 'unittest_logs'), { recursive: true });
  project.git('add', 'unittest_logs');
}

const exampleIn = (page: string, name: string) => blocksOf(page).find(({ file }) => file === name)?.text ?? '';

for (const page of GUIDE) {
  test(`the examples of ${page} give what it shows`, async (t) => {
    const project = createProject(t, {}, { packages: ['better-sqlite3', 'express', 'jsdom', 'pino'] });
    addRecordings(project, page);
    let example = '';
    for (const { language, text, file } of blocksOf(page)) {
      if (language === 'console') await runCommands(project, text);
      else if (language === 'text') await checkLogs(project, example, text);
      else if (file === undefined) assert.ok(NOT_RUN.includes(language), `Nothing checks this block:\n${text}`);
      else if (language === 'diff') applyDiff(project, file, text);
      else project.write({ [(example = file)]: text });
    }
  });
}

test("the reference's config, reporter and script work on the README's test", async (t) => {
  const project = createProject(t, {
    'cart.ts': exampleIn('README.md', 'cart.ts').replace('paid', 'order 77'),
    'run.js': exampleIn('docs/reference/exports.md', 'run.js'),
    'failures.ts': exampleIn('docs/reference/commands.md', 'failures.ts'),
  });
  await runCommands(project, '$ node run.js\n$ git add unittest_logs/cart\n');
  project.write({ 'difflogtest.config.ts': exampleIn('docs/reference/options.md', 'difflogtest.config.ts') });
  const { stdout } = await project.run(['--reporter', './failures.ts']);
  assert.equal(stdout, 'cart.ts:checkout: differs\n1 of 1 failed\n');
  assert.match(project.read('unittest_logs/cart/checkout.txt'), /order <ID>/);
});

test('the TypeScript examples compile under strict', async (t) => {
  const isExample = ({ language, file }: Block) => language === 'ts' && file !== undefined;
  const files = PAGES.flatMap((page) =>
    blocksOf(page)
      .filter(isExample)
      .map(({ file, text }) => [`${path.parse(page).name}/${file}`, text] as const),
  );
  const project = createProject(t, Object.fromEntries(files));
  const tsc = path.join(checkout, 'node_modules/typescript/bin/tsc');
  const types = ['--types', 'node', '--typeRoots', path.join(checkout, 'node_modules/@types')];
  const args = [tsc, '--noEmit', '--strict', '--skipLibCheck', '--module', 'node16', ...types];
  const options = { cwd: project.root, reject: false, cleanup: false };
  const { exitCode, stdout } = await execa(process.execPath, [...args, ...files.map(([file]) => file)], options);
  assert.equal(exitCode, 0, stdout);
});
