import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { createStore, FILE, logOf } from './open-store.js';

const [A, B, C] = ['1', '2', '3'].map(logOf);
const crlf = (text: string) => text.replaceAll('\n', '\r\n');

test('the verdict is right after each thing that git can do to a failed run', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: C });
  store.git('branch', 'other');
  store.commit({ [FILE]: A });
  const cases: [string[], string, string][] = [
    [['add', FILE], B, 'passed index'],
    [['add', FILE], A, 'failed differs index'],
    [['stash'], A, 'passed index'],
    [['restore', FILE], B, 'failed differs index'],
    [['checkout', '-f', 'other'], C, 'passed index'],
    [['rm', '--cached', FILE], B, 'failed missing none'],
  ];
  for (const [command, log, expected] of cases) {
    store.git('checkout', '-f', 'main');
    await store.judge(B);
    store.git(...command);
    if (command[0] === 'add') assert.deepEqual(await store.pending(), []);
    assert.equal(await store.verdict(log), expected, command.join(' '));
    assert.equal(store.exists(`${FILE}.orig`), false, command.join(' '));
  }
});

test('a log added with git add -N is a baseline on disk only', async (t) => {
  const store = createStore(t, { [FILE]: A });
  store.git('add', '-N', FILE);
  assert.equal(await store.verdict(B), 'failed differs disk');
  assert.equal(store.read(FILE), A);
  await store.accept('a/t.txt');
  assert.equal(await store.verdict(B), 'passed index');
});

test('a baseline with CRLF, a byte-order mark or in UTF-16 is equal, and is restored byte for byte', async (t) => {
  const store = createStore(t);
  for (const saved of [crlf(A), `\ufeff${A}`, Buffer.from(`\ufeff${crlf(A)}`, 'utf16le')]) {
    store.commit({ [FILE]: saved });
    assert.equal((await store.judge(B)).baseline, A);
    assert.deepEqual(await store.judge(A), { status: 'passed', source: 'index' });
    assert.equal(store.git('status', '--short', FILE), '');
  }
});

test('under core.autocrlf the working copy keeps its line ends', async (t) => {
  const store = createStore(t);
  store.git('config', 'core.autocrlf', 'true');
  store.commit({ [FILE]: crlf(A) });
  store.git('config', 'core.safecrlf', 'true');
  await store.judge(B);
  assert.deepEqual(await store.judge(A), { status: 'passed', source: 'index' });
  assert.equal(store.read(FILE), crlf(A));
  await store.judge(B);
  await store.accept('a/t.txt');
  assert.equal(store.git('show', `:${FILE}`), B);
});

test('a baseline behind a clean and smudge filter is compared as it is checked out', async (t) => {
  const store = createStore(t, { '.gitattributes': '*.txt filter=prefix\n' });
  store.git('config', 'filter.prefix.clean', 'sed s/^/stored:/');
  store.git('config', 'filter.prefix.smudge', 'sed s/^stored://');
  store.commit({ [FILE]: A });
  assert.equal(await store.verdict(A), 'passed index');
  assert.equal((await store.judge(B)).baseline, A);
  await store.accept('a/t.txt');
  assert.match(store.git('show', `:${FILE}`), /^stored:2$/m);
  assert.equal(await store.verdict(B), 'passed index');
});

test('a SHA-256 repository gives the same verdicts', async (t) => {
  const store = createStore(t, {}, { git: false });
  store.git('init', '--object-format=sha256');
  store.commit({ [FILE]: A });
  assert.equal(await store.verdict(A), 'passed index');
  assert.equal((await store.judge(B)).baseline, A);
});

test('a baseline in conflict fails and is left alone, also with its markers staged, until accept', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A });
  store.git('checkout', '-b', 'other');
  store.commit({ [FILE]: B });
  store.git('checkout', 'main');
  store.commit({ [FILE]: C });
  assert.throws(() => store.git('merge', 'other'));
  const marked = store.read(FILE);
  assert.equal(await store.verdict(C), 'failed conflict index');
  store.git('add', FILE);
  assert.equal(await store.verdict(C), 'failed conflict index');
  assert.equal(store.read(FILE), marked);
  store.git('update-index', '--unresolve', FILE);
  await store.accept('a/t.txt');
  assert.equal(store.git('ls-files', '--unmerged'), '');
  assert.equal(await store.verdict(C), 'passed index');
});

test('a sparse checkout uses baselines that are not on disk, and keeps the logs of sources that are not', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A, 'src/b.ts': '', 'logs/src/b/t.txt': A });
  store.git('sparse-checkout', 'set', 'elsewhere');
  assert.equal(await store.verdict(A), 'passed index');
  assert.equal(store.exists('logs'), false);
  assert.deepEqual(await store.open((all) => all.obsolete({ tests: [], problems: [], files: [] })), ['a/t.txt']);
  assert.equal(await store.verdict(B), 'failed differs index');
  await store.accept('a/t.txt');
  assert.equal(store.git('show', `:${FILE}`), B);
});

test('accept stages a log that git was told not to look at', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A });
  for (const [flag, log] of Object.entries({ '--assume-unchanged': B, '--skip-worktree': C })) {
    store.git('update-index', flag, FILE);
    await store.judge(log);
    await store.accept('a/t.txt');
    assert.equal(store.git('show', `:${FILE}`), log);
  }
});

test('a baseline is found under its old letter case where both names are one file', async (t) => {
  const store = createStore(t);
  store.commit({ 'logs/a/T.txt': A });
  // Where letter case counts, a hard link gives the file its second name.
  if (!store.exists(FILE)) fs.linkSync(path.join(store.root, 'logs/a/T.txt'), path.join(store.root, FILE));
  assert.equal(await store.verdict(A), 'passed index');
  const tests = [{ id: 'a.ts:t', file: 'a.ts', name: 't', line: 1, logPath: 'a/t.txt' }];
  assert.deepEqual(await store.open((all) => all.obsolete({ tests, problems: [], files: ['a.ts'] })), []);
});

test("a logs folder linked into another repository uses that one's index, also from the project's hook", async (t) => {
  const [store, other] = [createStore(t), createStore(t)];
  store.commit();
  other.commit({ [FILE]: A });
  fs.symlinkSync(path.join(other.root, 'logs'), path.join(store.root, 'logs'), 'junction');
  const gitDir = path.join(store.root, '.git');
  const hook = { GIT_DIR: gitDir, GIT_WORK_TREE: store.root, GIT_INDEX_FILE: path.join(gitDir, 'index') };
  for (const env of [{}, hook]) assert.equal(await store.verdict(A, { env }), 'passed index');
});

test('a work tree that only GIT_DIR and GIT_WORK_TREE name is a repository', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A });
  const env = { GIT_DIR: path.join(store.home, 'repository'), GIT_WORK_TREE: store.root };
  fs.renameSync(path.join(store.root, '.git'), env.GIT_DIR);
  assert.equal(await store.verdict(A, { env }), 'passed index');
});

test('baselines in a submodule that is not checked out are an error', async (t) => {
  const store = createStore(t);
  store.git('update-index', '--add', '--cacheinfo', `160000,${'1'.repeat(40)},logs`);
  await assert.rejects(store.judge(A), { name: 'UserError', message: /git submodule update --init/ });
});

test('a lost object, a damaged index or a damaged .git is an error, even inside a sound repository', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A });
  const id = store.git('rev-parse', `:${FILE}`).trim();
  store.remove(`.git/objects/${id.slice(0, 2)}/${id.slice(2)}`);
  await assert.rejects(store.judge(B), { name: 'UserError', message: /missing or damaged/ });
  store.write({ '.git/index': 'damaged' });
  await assert.rejects(store.judge(B), { name: 'UserError', message: /index file/ });
  store.git('init', '..');
  store.remove('.git/HEAD');
  await assert.rejects(store.judge(B), { name: 'UserError', message: /not a git repository/ });
  assert.equal(store.read(FILE), A);
});
