// What commands and workspaces leave in a log. One run makes all the logs.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { nodeTest, runHost } from '../adapters/hosts.js';
import { readLog } from '../log-sections.js';
import { createProject } from '../project.js';

const HEAD = `import fs from 'node:fs'; import { pathToFileURL } from 'node:url';
import { attach, attachPath, command, note, registerUnittest, workspace } from 'difflogtest';
const sh = (script, cwd) => command('sh', ['-c', script], { cwd });
const printf = (format) => command('printf', [format]);\n`;

const BODIES = {
  binary: String.raw`await printf('\\377\\0\\1')`,
  latin: String.raw`await printf('caf\\351\\n')`,
  crlf: String.raw`await printf('a\\r\\nb\\r\\n')`,
  lf: String.raw`await printf('a\\nb\\n')`,
  unended: String.raw`await printf('a\\nb')`,
  large: `return (await command('seq', ['50000'])).stdout.length`,
  endless: `await command('yes').catch(() => undefined)`,
  input: `await command('cat', [], { input: 'in\\n' }); await command('true', [], { input: 'x'.repeat(1e6) })`,
  spellings: `const w = workspace(), url = pathToFileURL(w + '/a');
    return [w, url.href, url.pathname, encodeURIComponent(w), encodeURI(w), new URLSearchParams({ w })].join(' ')`,
  two: `const a = workspace({ f: '1\\n' }), b = workspace({ 'in/g': '' });
    await command('cp', [a + '/f', 'g'], { cwd: b + '/in' }); return b`,
  overlap: `const w = workspace();
    await Promise.all([sh('until [ -e b ]; do sleep 0.01; done; echo 1; : > a', w), sh('echo 2; : > b', w)])`,
  leaving: `return ['../x', 'a/../../x', '/x', '', '.'].filter((name) => {
    try { workspace({ [name]: '' }); return true; } catch (error) { return !/path inside it/.test(error.message); } })`,
  git: `const cwd = workspace({ 'a.txt': 'x' });
    note((await command('git', ['status'], { cwd })).exitCode);
    for (const args of [['init', '-q'], ['add', '.'], ['commit', '-qm', 'One']]) await command('git', args, { cwd });
    await sh('echo y > a.txt', cwd); await command('git', ['status'], { cwd });
    return (await command('git', ['log', '--format=%an'], { cwd })).stdout.trim()`,
  zone: `return (await command('./zone.ts')).stdout.trim() + ' ' + (await command('date', ['+%z'])).stdout.trim()`,
  attached: `const w = workspace(); await sh('pwd > out', w); attachPath('out.txt', w + '/out'); attach('b.txt', w + '\\n')`,
  link: `await sh('ln -s "$PWD/a" b', workspace())`,
  locked: `await sh('mkdir -p a/b; : > a/b/c; chmod 555 a/b a .', workspace())`,
};

const project = createProject(
  { after },
  {
    'a.js':
      HEAD +
      Object.entries(BODIES)
        .map(([name, body]) => `export const ${name} = registerUnittest()(async () => { ${body}; });`)
        .join('\n'),
    'zone.ts': 'console.log(new Date(0).getHours());',
    'difflogtest.config.json': '{ "maxLogMib": 1, "timezone": "Asia/Tokyo" }',
    '.gitignore': 'node_modules\ntmp*\n',
    'tmp é/.keep': '',
  },
);
const TMPDIR = path.join(project.root, 'tmp é');
const AS_IN_A_HOOK = {
  GIT_DIR: path.join(project.root, '.git'),
  GIT_INDEX_FILE: path.join(project.root, '.git/index'),
  GIT_EXEC_PATH: project.git('--exec-path').trim(),
  GIT_AUTHOR_NAME: 'Committer',
};
const { byName } = await project.report(['-u'], { env: { TMPDIR, ...AS_IN_A_HOOK } });
const logOf = (name: keyof typeof BODIES) => readLog(project, `a/${name}`);
const printed = (name: keyof typeof BODIES) => logOf(name).lines.split('\n').slice(1, -1).join('\n');

test('outputs that differ in any byte read differently', () => {
  assert.match(printed('binary'), /^\[STDOUT\] \(3 bytes, SHA-256 [\da-f]{16}\)$/);
  assert.equal(printed('latin'), '[STDOUT] (read as Latin-1)\n  café');
  assert.equal(printed('lf'), '[STDOUT]\n  a\n  b');
  assert.equal(printed('unended'), '[STDOUT]\n  a\n  b\n\\ no line end');
  assert.equal(printed('crlf'), '[STDOUT]\n  a⟨0D⟩\n  b⟨0D⟩');
});

test('large output is whole, and endless output fails even if the error is caught', () => {
  assert.equal(logOf('large').output, '288894');
  assert.match(printed('large'), /\n {2}50000$/);
  assert.equal(byName.endless?.reason, 'limit');
  assert.match(byName.endless.error ?? '', /maxLogMib/);
});

test('input reaches a program, which need not read it', () => {
  assert.equal(logOf('input').lines, '[COMMAND] cat\n[STDOUT]\n  in\n[EXIT CODE] 0\n[COMMAND] true\n[EXIT CODE] 0');
});

test("a workspace's path is hidden in every spelling, and in attached text", () => {
  assert.equal(
    logOf('spellings').output,
    '"<WORKSPACE> file://<WORKSPACE>/a <WORKSPACE>/a <WORKSPACE> <WORKSPACE> w=<WORKSPACE>"',
  );
  for (const name of ['out', 'b'])
    assert.equal(project.read(`unittest_logs/a/attached.files/${name}.txt`), '<WORKSPACE>\n');
});

test('a link is logged by its target', () => assert.match(logOf('link').lines, /b \(link to "<WORKSPACE>\/a"\)$/));

test('two workspaces are told apart', () => {
  assert.deepEqual(logOf('two'), {
    lines: '[COMMAND] cp <WORKSPACE>/f g\n[EXIT CODE] 0\n[CHANGED] in/g\n  1',
    output: '"<WORKSPACE_2>"',
  });
});

test('commands that overlap are logged in the order of their calls', () => {
  assert.match(logOf('overlap').lines, /\n {2}1\n[^]*\n {2}2\n.*\n\[ADDED\] a \(empty\)\n\[ADDED\] b \(empty\)$/);
});

test('a name that leaves the workspace is refused', () => assert.equal(logOf('leaving').output, '[]'));

test("git in a workspace sees neither the project's repository nor a hook's commit", () => {
  const { lines, output } = logOf('git');
  assert.match(lines, /not a git repository[^]*\[EXIT CODE\] 128[^]*\[ADDED\] \.git\/\n[^]*modified: +a\.txt/);
  assert.equal(lines.match(/\] \.git/g)?.length, 1);
  assert.equal(output, '"Test"');
  assert.doesNotMatch(project.git('ls-files'), /^a\.txt/m);
});

test("programs have the test's zone", () => assert.equal(logOf('zone').output, '"9 +0900"'));

test('no workspace is left, even a read-only one', () => {
  assert.match(logOf('locked').lines, /\[ADDED\] a\/b\/c/);
  assert.deepEqual(
    fs.readdirSync(TMPDIR).filter((name) => name.startsWith('difflogtest')),
    [],
  );
});

test('the logs are the same in processes, with another temporary folder', async () => {
  const { tests } = await project.report(['--ci', '--isolation', 'process']);
  assert.deepEqual(
    tests.filter(({ status }) => status !== 'passed').map(({ name, diff }) => diff ?? name),
    ['endless'],
  );
});

test('outside a test, and under another runner, the error says where they work', (t) => {
  const other = createProject(t, {
    'a.test.mjs': `${nodeTest.header} import { command, workspace } from 'difflogtest';
      check('one', () => command('true')); check('two', () => workspace());`,
    'app.js': `import { command, workspace } from 'difflogtest'; await command('true').catch(console.error); workspace();`,
  });
  const { stderr } = spawnSync(process.execPath, ['app.js'], { cwd: other.root, env: other.env, encoding: 'utf8' });
  assert.match(stderr, /command works only while difflogtest runs a test[^]*workspace works only while/);
  const { exitCode, output } = runHost(other, nodeTest);
  assert.equal(exitCode, 1);
  assert.match(output, /command does not work in regtest[^]*workspace does not work in regtest/);
});
