import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { openRepository } from '../../src/git/repository.js';
import { stageFiles } from '../../src/git/index-entries.js';
import { createStore, FILE, logOf } from './open-store.js';

const [A, B, C, D] = ['1', '2', '3', '4'].map(logOf);

test('a stopped rebase, cherry-pick, merge or stash pop fails only the log in conflict, and accept resolves it', async (t) => {
  for (const command of ['rebase other', 'cherry-pick other', 'merge other', 'stash pop']) {
    const store = createStore(t);
    store.commit({ [FILE]: A, 'logs/a/calm.txt': A });
    store.git('checkout', '-b', 'other');
    store.write({ [FILE]: B });
    store.git('stash');
    store.commit({ [FILE]: B });
    store.git('checkout', 'main');
    store.commit({ [FILE]: C });
    assert.throws(() => store.git(...command.split(' ')));

    const marked = store.read(FILE);
    for (const log of [B, C, D]) assert.equal(await store.verdict(log), 'failed conflict index', command);
    assert.equal(store.read(FILE), marked);
    const calm = await store.open((all) => all.judge('a/calm.txt', { log: A, finished: true }, { ci: true }));
    assert.deepEqual(calm, { status: 'passed', source: 'index' });
    await store.accept('a/t.txt');
    assert.deepEqual([store.git('ls-files', '--unmerged'), store.git('show', `:${FILE}`)], ['', D], command);
  }
});

test('a baseline that one side of a merge deleted is in conflict, though it has no markers', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A });
  store.git('checkout', '-b', 'other');
  store.remove(FILE);
  store.commit();
  store.git('checkout', 'main');
  store.commit({ [FILE]: B });
  assert.throws(() => store.git('merge', 'other'));
  assert.equal(await store.verdict(B), 'failed conflict index');
});

test('a failed log that is stashed and brought back still fails', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A });
  await store.judge(B);
  store.git('stash');
  assert.equal(await store.verdict(A), 'passed index');
  store.git('stash', 'pop');
  assert.equal(await store.verdict(B), 'failed differs index');
  assert.equal(store.exists(`${FILE}.orig`), false);
});

test('a held index.lock changes no verdict, and is left to its owner', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A });
  store.write({ '.git/index.lock': 'held' });
  assert.equal(await store.verdict(B), 'failed differs index');
  assert.equal(await store.verdict(A), 'passed index');
  assert.deepEqual([store.read(FILE), store.read('.git/index.lock')], [A, 'held']);
});

test('staging outlasts an index.lock that is held for a moment', async (t) => {
  const store = createStore(t, { [FILE]: A });
  store.write({ '.git/index.lock': '' });
  await store.open(async () => {
    const repository = await openRepository(store.root);
    assert.ok(repository);
    const git: typeof repository.git = (...args) =>
      repository.git(...args).finally(() => fs.rmSync(path.join(store.root, '.git/index.lock'), { force: true }));
    await stageFiles({ ...repository, git }, [FILE], []);
  });
  assert.equal(store.git('show', `:${FILE}`), A);
});

test('a sparse, split or version 4 index gives the same verdicts', async (t) => {
  for (const command of [
    'sparse-checkout set --cone --sparse-index elsewhere',
    'update-index --split-index',
    'update-index --index-version 4',
  ]) {
    const store = createStore(t);
    store.commit({ [FILE]: A });
    store.git(...command.split(' '));
    assert.equal(await store.verdict(A), 'passed index', command);
    assert.equal(await store.verdict(B), 'failed differs index', command);
    await store.accept('a/t.txt');
    assert.equal(store.git('show', `:${FILE}`), B, command);
  }
});

test("logs in a submodule are judged by and staged in its index, also from the outer repository's hook", async (t) => {
  const [store, origin] = [createStore(t), createStore(t)];
  origin.commit({ [FILE]: A });
  store.git('-c', 'protocol.file.allow=always', 'submodule', 'add', origin.root, 'inner');
  store.commit();
  const logs = 'inner/logs';
  for (const index of ['.git/index', path.join(store.root, '.git/index')]) {
    assert.equal(await store.verdict(B, { logs, env: { GIT_INDEX_FILE: index } }), 'failed differs index');
  }
  await store.open((all) => all.pending.accept(['a/t.txt']), { logs });
  assert.equal(store.git('-C', 'inner', 'show', `:${FILE}`), B);
  assert.equal(store.git('diff', '--cached', '--name-only'), '');
});

test('a submodule inside the logs folder that is not checked out is an error, never a new log', async (t) => {
  const store = createStore(t);
  store.git('update-index', '--add', '--cacheinfo', `160000,${'1'.repeat(40)},logs/a`);
  await assert.rejects(store.judge(A), { name: 'UserError', message: /submodule logs\/a.*git submodule update/ });
});

test("a repository of another owner is refused with git's reason", async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A });
  const env = { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' };
  await assert.rejects(store.judge(A, { env }), { name: 'UserError', message: /safe\.directory/ });
});

test('a working copy that another run restores meanwhile is not taken for a hand edit', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A });
  await store.judge(B);
  const { readFileSync } = fs;
  t.mock.method(fs, 'readFileSync', (...args: Parameters<typeof readFileSync>) => {
    const content = readFileSync(...args);
    if (args[0] === path.join(store.root, FILE) && store.exists(`${FILE}.new`)) {
      store.write({ [FILE]: A });
      store.remove(`${FILE}.new`);
    }
    return content;
  });
  assert.deepEqual(await store.judge(A), { status: 'passed', source: 'index' });
});

test('a disk that fills up leaves no half pattern in the ignore file', async (t) => {
  const store = createStore(t);
  const { writeFileSync } = fs;
  const full = t.mock.method(fs, 'writeFileSync', (file: string, content: string | Buffer) => {
    writeFileSync(file, content.toString().slice(0, '*.txt'.length));
    throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
  });
  await assert.rejects(store.judge(A), { name: 'UserError', message: /Free some space/ });
  full.mock.restore();
  await store.judge(A);
  assert.match(store.git('status', '--short', '-uall'), /logs\/a\/t\.txt/);
});
