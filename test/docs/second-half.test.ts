// The examples are taken from the pages themselves, so a page cannot drift from the product.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { checkout, createProject, installedAt, type Project } from '../project.js';

const page = (name: string) => readFileSync(path.join(checkout, 'docs', `${name}.md`), 'utf8');

function block(name: string, holding: string): string {
  const blocks = [...page(name).matchAll(/^```\w*\n([^]*?)^```$/gm)].map(([, text = '']) => text);
  const found = blocks.find((text) => text.includes(holding));
  assert.ok(found, `docs/${name}.md has no code block with ${holding}`);
  return found;
}

const commands = (text: string) =>
  [...text.matchAll(/^npx run-unittests ([^#\n]*)/gm)].map(([, args = '']) => args.trim().split(/ +/));

function node(project: Project, args: string[], env: NodeJS.ProcessEnv = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: project.root,
    env: { ...project.env, ...env },
    encoding: 'utf8',
    timeout: 120_000,
  });
  return { status, output: stdout + stderr };
}

const TSX = ['--import', path.join(installedAt('tsx'), 'dist', 'loader.mjs')];
const returning = (name: string, value: string) =>
  `import { registerUnittest } from 'difflogtest';\nexport const ${name} = registerUnittest({})(() => ${value});\n`;

test('the manual names every command, and every flag that a --help shows', async (t) => {
  const project = createProject(t, {});
  const named = new Set((page('commands') + page('options')).match(/(?<![\w-])--?[a-z][a-z-]*/g));
  const pending: string[][] = [[]];
  for (const words of pending) {
    const { stdout } = await project.run([...words, '--help']);
    const flags = [...stdout.matchAll(/^ {2}(?:(-\w), )?(--[a-z-]+)/gm)].flatMap((match) => match.slice(1));
    assert.ok(flags.includes('--help'), stdout);
    assert.deepEqual(
      flags.filter((flag) => flag && !named.has(flag)),
      [],
      `flags of "${words.join(' ')}" that the manual lacks`,
    );
    for (const [, name = ''] of stdout.split('\nCommands:\n')[1]?.matchAll(/^ {2}([a-z]+)/gm) ?? []) {
      if (name === 'help') continue;
      assert.match(page('commands'), new RegExp(`^\\| \`${[...words, name].join(' ')}[ \`]`, 'm'));
      pending.push([...words, name]);
    }
  }
  assert.ok(pending.some((words) => words.join(' ') === 'facts delete'));
});

test('the config, API and reporter examples do what their pages say', async (t) => {
  const project = createProject(t, {
    'cart.ts': returning('total', "'ticket 1234'"),
    'shop.ts': returning('order', "'order 77'"),
    'api.mjs': block('api', 'new UnitTests'),
    'failures.ts': block('reporters', 'satisfies CustomReporter'),
  });
  const api = node(project, ['api.mjs']);
  assert.equal(api.status, 0, api.output);
  assert.match(project.read('unittest_logs/cart/total.txt'), /ticket <ID>/);
  assert.ok(!project.exists('unittest_logs/shop'));
  project.git('add', '.');

  project.write({
    'difflogtest.config.ts': block('options', 'defineConfig'),
    '../home/.difflogtestrc.json': /`(\{ "colors".*)`/.exec(page('options'))?.[1] ?? '',
  });
  const run = await project.run(commands(page('reporters')).flat());
  assert.equal(run.exitCode, 1, run.output);
  assert.match(project.read('unittest_logs/shop/order.txt'), /order <ID>/);
  assert.equal(project.read('failures.txt'), 'cart.ts:total: differs\n1 of 2 failed\n');
  assert.match(project.read('reports/junit.xml'), /<failure/);
  assert.match(project.read('reports/tests.html'), /ticket 1234/);

  project.remove('difflogtest.config.ts');
  project.write({ 'difflogtest.config.json': '{ "timeoutMinute": 2 }' });
  assert.equal((await project.run()).stderr, block('options', 'Unknown option'));
});

test('the commands of the shards page bring a failure to review', async (t) => {
  const project = createProject(t, { 'a.ts': returning('a', '1'), 'b.ts': returning('b', '2') });
  await project.run(['--update']);
  project.write({ 'b.ts': returning('b', '3') });
  const exitCodes = [];
  for (const args of commands(block('shards', 'merge'))) {
    if (args[0] === 'merge') {
      project.remove('unittest_logs');
      project.git('restore', 'unittest_logs');
    }
    exitCodes.push((await project.run(args, { input: args[0] === 'review' ? 'a\n' : undefined })).exitCode);
  }
  assert.deepEqual([...exitCodes.slice(0, 2).sort(), ...exitCodes.slice(2)], [0, 1, 1, 0]);
  assert.match(project.git('show', ':unittest_logs/b/b.txt'), /^3$/m);
});

test('the node:test example writes the entries that its page lists', (t) => {
  const project = createProject(t, { 'squares.test.js': block('adapters', "from 'node:test'") });
  const { status, output } = node(project, ['--test'], { DIFFLOGTEST_UPDATE: '1' });
  assert.equal(status, 0, output);
  assert.match(
    project.git('show', ':unittest_logs/@adapters/squares.test.js/squares.txt'),
    /\[TEXT\] any text\n\[VALUE\] \[\n {2}1,\n {2}4,\n\]\n\[STDOUT\] said\n[^]*"done"/,
  );
});

test('the facts example records calls that a run replays', async (t) => {
  const app = `export class Calculator { add(a: number, b: number) { return a + b; } }
export class Cart { password = 'hunter2'; count() { return 0; } save() { return 1; } }
export const runTheApp = () => [new Calculator().add(1, 2), new Cart().count(), new Cart().save()];\n`;
  const project = createProject(t, {
    'app.ts': app,
    'record.ts': `import { Calculator, Cart, runTheApp } from './app.js';\n${block('facts', 'watchAll')}`,
  });
  const { status, output } = node(project, [...TSX, 'record.ts']);
  assert.equal(status, 0, output);
  assert.doesNotMatch(project.read('facts/Cart.fact'), /hunter2|save/);
  project.write({ 'app.ts': app.replace('a + b', 'a * b') });
  assert.deepEqual((await project.report()).summary, { passed: 1, new: 0, failed: 1, skipped: 0 });
});

test('the regress example reports a change in the words of its page', (t) => {
  const source = `${block('regress', 'import { regress }')}total([1, 2]);\nnew Meter().next();\n`;
  const project = createProject(t, {
    'sum.ts': source,
    'tsconfig.json': '{ "compilerOptions": { "target": "es2022" } }',
  });
  assert.deepEqual(node(project, [...TSX, 'sum.ts']), { status: 0, output: '' });
  project.write({ 'sum.ts': source.replace('a + b, 0', 'a + b, 1').replace('++this.count', 'this.count++') });
  const { status, output } = node(project, [...TSX, 'sum.ts']);
  assert.ok(output.replace(/delete [\da-f-]+/, 'delete <uuid>').includes(block('regress', '[ERROR]')), output);
  assert.match(output, /RegressionError/);
  assert.equal(status, 1);
});

test('doctor prints the finding that its page shows', async (t) => {
  const project = createProject(t, { 'invoice.ts': block('doctor', 'registerUnittest') });
  const { stdout } = await project.run(['doctor']);
  for (const line of block('doctor', '1 finding').split('\n')) {
    if (line.trim() !== '...') assert.ok(stdout.includes(line), `${line}\nis not in\n${stdout}`);
  }
});
