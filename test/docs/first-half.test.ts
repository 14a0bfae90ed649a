// The examples of the README and of the pages on writing and running tests, taken from the pages themselves.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { execa } from 'execa';
import { checkout, createProject } from '../project.js';

const TOPICS = `writing-tests samples log-format replacements pinning comparing discovery baselines isolation loading
  watching debugging environment`.split(/\s+/);
const CONFIG = 'difflogtest.config.ts';
/** Text blocks that quote a failing run. Any other is part of the log of the example above it. */
const OF_A_FAILURE = /^(FAIL|NOTE|Outside the tolerance) /;

const blocks = ['README.md', ...TOPICS.map((topic) => `docs/${topic}.md`)].flatMap((page) =>
  [...readFileSync(path.join(checkout, page), 'utf8').matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(
    ([, language = '', text = '']) => {
      const named = /^\/\/ (\S+\.ts)\n/.exec(text)?.[1] ?? '';
      return { page, language, text, file: named === CONFIG ? `${path.parse(page).name}.config.ts` : named };
    },
  ),
);
const inLanguage = (wanted: string) => blocks.filter(({ language }) => language === wanted);
const examples = Object.fromEntries(inLanguage('ts').map(({ file, text }) => [file, text]));

const configs = Object.keys(examples).filter((file) => file.endsWith('.config.ts'));
const mergedConfig = `${configs.map((file, i) => `import c${i} from './${file}';`).join('\n')}
  export default { ${configs.map((_, i) => `...c${i}`).join(', ')}, globalSetup: './global-setup.ts' };`;

const manifest = (version: string) => JSON.stringify({ version });
const linesOf = (text: string) => text.split('\n').flatMap((line) => line.trim() || []);

function assertQuotes(output: string, quote: string) {
  const lines = linesOf(output);
  let from = 0;
  for (const line of linesOf(quote)) {
    from = lines.indexOf(line, from) + 1;
    assert.ok(from > 0, `"${line}" is missing or out of order in:\n${output}`);
  }
}

test('the examples of the manual', async (t) => {
  const project = createProject(t, {
    ...examples,
    [CONFIG]: mergedConfig,
    'package.json': JSON.stringify({ type: 'module', dependencies: { zed: '*' } }),
    'node_modules/zed/package.json': manifest('1.0.0'),
  });

  await t.test('every block has a language, and every example a file of its own', () => {
    assert.deepEqual(inLanguage(''), []);
    assert.equal(examples[''], undefined);
    assert.equal(Object.keys(examples).length, inLanguage('ts').length);
  });

  await t.test('they compile under strict TypeScript', async () => {
    const tsc = path.join(checkout, 'node_modules/typescript/bin/tsc');
    const types = ['--types', 'node', '--typeRoots', path.join(checkout, 'node_modules/@types')];
    const args = [tsc, '--noEmit', '--strict', '--skipLibCheck', '--module', 'node16', ...types];
    const options = { cwd: project.root, reject: false, cleanup: false };
    const { exitCode, stdout } = await execa(process.execPath, [...args, ...Object.keys(examples)], options);
    assert.equal(exitCode, 0, stdout);
  });

  await t.test('they run, and write the logs that the pages show', async () => {
    const { exitCode, tests, warnings } = await project.report();
    assert.equal(exitCode, 0, JSON.stringify(tests));
    assert.deepEqual(warnings, []);
    for (const [index, { page, language, text }] of blocks.entries()) {
      if (language !== 'text' || OF_A_FAILURE.test(text)) continue;
      const example = blocks
        .slice(0, index)
        .filter((block) => block.file !== '')
        .at(-1);
      const logs = tests.filter(({ file }) => file === example?.file).map(({ logFile }) => project.read(logFile));
      assert.ok(`\n${logs.join('')}`.includes(`\n${text}`), `${page} shows\n${text}\nfor\n${logs.join('')}`);
    }
    project.git('add', 'unittest_logs');
    project.remove(CONFIG);
  });

  // --inspect-brk waits for a debugger, and prints an address that differs each time.
  for (const { text } of inLanguage('console').filter((block) => !block.text.includes('--inspect-brk'))) {
    const [command = '', ...shown] = text.split('\n');
    await t.test(`${command} prints what its page shows`, async () => {
      const { exitCode, output } = await project.run(command.split(' ').slice(3));
      assert.equal(exitCode, 0, output);
      assertQuotes(output, shown.join('\n'));
    });
  }

  await t.test('the changes that the pages describe give the failures that they show', async () => {
    const edited = (file: string, from: string, to: string) => ({ [file]: project.read(file).replace(from, to) });
    const packages = { '': {}, 'node_modules/zed/node_modules/deep': { version: '3.0.0' } };
    project.write({
      ...edited('cart.ts', 'shipping = 5', 'shipping = 10'),
      ...edited('mean.ts', '+ 3', '+ 3.5'),
      ...edited('unittest_logs/environment.json', process.versions.node, '18.0.0'),
      'package-lock.json': JSON.stringify({ lockfileVersion: 3, packages }),
      'node_modules/zed/package.json': manifest('2.0.0'),
      'node_modules/zed/node_modules/deep/package.json': manifest('3.1.0'),
    });
    project.git('add', 'unittest_logs');
    const runs = [await project.run(['cart.ts']), await project.run(['mean.ts'])];
    const output = runs.map((run) => run.output).join('');
    for (const { exitCode } of runs) assert.equal(exitCode, 1, output);
    for (const { text } of inLanguage('text').filter((block) => OF_A_FAILURE.test(block.text))) {
      assertQuotes(output, text.replace('20.20.2', process.versions.node));
    }
  });
});
