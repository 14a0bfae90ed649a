import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { createStore, FILE, logOf, UNFINISHED } from './open-store.js';

const [A, B, C] = ['1', '2', '3'].map(logOf);

test('opening writes nothing, and refuses a logs folder that holds the root or is a file', async (t) => {
  const store = createStore(t);
  assert.deepEqual(await store.pending(), []);
  assert.equal(store.exists('logs'), false);
  for (const logs of ['.', '..']) await assert.rejects(store.judge(A, { logs }), /may not be, or contain/);
  for (const logs of ['package.json', 'package.json/logs']) await assert.rejects(store.judge(A, { logs }), /is a file/);
});

test('a failure shows in git diff, and a pass puts the baseline back', async (t) => {
  const store = createStore(t);
  assert.equal(await store.verdict(A), 'new none');
  assert.equal(await store.verdict(A), 'passed disk');
  store.commit();
  assert.deepEqual(await store.judge(B), { status: 'failed', reason: 'differs', source: 'index', baseline: A });
  await store.judge(C);
  assert.match(store.git('diff'), /^-1\n\+3$/m);
  assert.equal(store.git('status', '--short'), ` M ${FILE}\n`);
  assert.equal(await store.verdict(A), 'passed index');
  assert.equal(store.git('status', '--short', '--ignored', 'logs'), '');
});

test('every hand edit is kept, and none replaces an earlier one', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A });
  const kept = [];
  for (const edit of ['first', 'second', 'first']) {
    store.write({ [FILE]: edit });
    kept.push((await store.judge(A)).keptOriginal);
  }
  assert.deepEqual(kept, ['a/t.txt.orig', 'a/t.txt.2.orig', 'a/t.txt.orig']);
  await store.judge(B);
  store.write({ [FILE]: 'third' });
  await store.accept('a/t.txt');
  const originals = ['orig', '2.orig', '3.orig'].map((suffix) => store.read(`${FILE}.${suffix}`));
  assert.deepEqual(originals, ['first', 'second', 'third']);
  assert.equal(store.git('show', `:${FILE}`), B);
  assert.equal(store.git('ls-files', '--others', '--exclude-standard'), 'logs/.gitignore\n');
});

test('a failed log stays unaccepted without .git, whatever later runs give', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A });
  await store.judge(B);
  store.remove('.git');
  for (const log of [B, C, C, UNFINISHED, C, B]) {
    assert.equal(await store.verdict(log), log === UNFINISHED ? 'failed none' : 'failed missing none');
  }
  await store.accept('a/t.txt');
  assert.equal(await store.verdict(B), 'passed disk');
  assert.deepEqual(fs.readdirSync(path.join(store.root, 'logs/a')), ['t.txt']);
});

test('accept stages the named logs alone, even ignored ones, and never an unfinished log', async (t) => {
  const store = createStore(t);
  store.commit({ 'logs/a/changed.txt': A, 'logs/a/threw.txt': A });
  store.write({ '.gitignore': 'node_modules\nlogs\n', 'logs/a/notes.txt': 'not a log' });
  await store.open(async (baselines) => {
    for (const name of ['changed', '[n]ew', 'new']) {
      await baselines.judge(`a/${name}.txt`, { log: B, finished: true }, { ci: false });
    }
    await baselines.judge('a/ci.txt', { log: B, finished: true }, { ci: true });
    await baselines.judge('a/threw.txt', { log: UNFINISHED, finished: false }, { ci: false });
    assert.deepEqual(
      (await baselines.pending.list()).map(({ logPath, kind }) => `${logPath} ${kind}`),
      ['a/[n]ew.txt new', 'a/changed.txt changed', 'a/ci.txt new', 'a/new.txt new', 'a/threw.txt unfinished'],
    );
    await baselines.pending.accept(['a/changed.txt', 'a/[n]ew.txt', 'a/ci.txt', 'a/threw.txt', 'a/absent.txt']);
    assert.equal((await baselines.pending.list()).length, 2);
  });
  assert.equal(store.git('diff', '--cached', '--name-only'), 'logs/a/[n]ew.txt\nlogs/a/changed.txt\nlogs/a/ci.txt\n');
});

test('when git refuses to stage, the baseline on disk and the pending log both survive', async (t) => {
  const store = createStore(t, { [FILE]: A });
  assert.equal(await store.verdict(B), 'failed differs disk');
  store.write({ '.git/index.lock': '' });
  await assert.rejects(store.accept('a/t.txt'), { name: 'UserError', message: /index\.lock/ });
  assert.deepEqual([store.read(FILE), store.read(`${FILE}.new`)], [A, B]);
});

test('a file that cannot be read or written is an error, never a missing baseline', async (t) => {
  const store = createStore(t, { [`${FILE}/inside`]: '' }, { git: false });
  await assert.rejects(store.judge(A), { name: 'UserError', message: /Cannot read .*t\.txt/ });
  store.remove(FILE);
  store.write({ [FILE]: A });
  await store.judge(C);
  t.mock.method(fs, 'renameSync', () => {
    throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
  });
  await assert.rejects(store.judge(B), { name: 'UserError', message: /Cannot write .*Free some space/ });
  assert.deepEqual(fs.readdirSync(path.join(store.root, 'logs/a')), ['t.txt', 't.txt.new']);
  assert.equal(await store.verdict(A), 'passed disk');
});

test("the ignore file keeps the user's lines, and hides no folder of logs", async (t) => {
  const store = createStore(t, { 'logs/.gitignore': 'mine', 'logs/app.log/t.txt': A, 'logs/mine': '' });
  await store.judge(A, { ci: true });
  assert.equal(
    store.git('ls-files', '--others', '--exclude-standard', 'logs'),
    'logs/.gitignore\nlogs/app.log/t.txt\n',
  );
});

test('git is called as often for many logs as for one, passing or failing', async (t) => {
  const names = Array.from({ length: 50 }, (_, n) => `a/${n}.txt`);
  const long = (name: string) => logOf(name.repeat(20_000));
  const store = createStore(t);
  store.commit(Object.fromEntries(names.map((name) => [`logs/${name}`, long(name)])));
  async function judgeAll(logFor: (name: string) => string) {
    const env = { GIT_TRACE: path.join(store.home, 'trace') };
    store.write({ [env.GIT_TRACE]: '' });
    const verdicts = await store.open(
      (all) => Promise.all(names.map((name) => all.judge(name, { log: logFor(name), finished: true }, { ci: false }))),
      { env },
    );
    return { verdicts, calls: store.read(env.GIT_TRACE).match(/(?<=built-in: git )\S+/g) };
  }
  assert.deepEqual((await judgeAll(long)).calls, ['ls-files']);
  const { verdicts, calls } = await judgeAll(() => B);
  assert.ok(verdicts.every((verdict, n) => verdict.baseline === long(names[n])));
  assert.deepEqual(calls.sort(), ['cat-file', 'check-attr', 'config', 'ls-files']);
});

test('a log is obsolete only if its source is gone, or was parsed cleanly and lacks the test', async (t) => {
  const store = createStore(t);
  const kept = ['a/live', 'broken/t', 'skipped/dir/b/t', '%61ux/t', 'café/t', '@adapters/x.test.ts/t', 'gone/deleted'];
  store.commit({
    ...Object.fromEntries([...kept, 'a/removed', 'gone/t', 'style/t'].map((name) => [`logs/${name}.txt`, A])),
    ...Object.fromEntries(
      ['a.ts', 'broken.ts', 'skipped/dir/b.js', 'aux.ts', 'cafe\u0301.ts', 'style.css', 'x.test.ts'].map((file) => [
        file,
        '',
      ]),
    ),
    'logs/gone/readme.txt': 'not a log',
  });
  store.remove('logs/gone/deleted.txt');
  store.write({ 'logs/gone/unstaged.txt': A, 'logs/gone/t.txt.new': B });
  const discovery = {
    tests: [{ id: 'a.ts:live', file: 'a.ts', name: 'live', line: 1, logPath: 'a/live.txt' }],
    problems: [{ file: 'broken.ts', line: 1, message: '' }],
    files: ['a.ts', 'broken.ts'],
  };
  assert.deepEqual(await store.open((baselines) => baselines.obsolete(discovery)), [
    'a/removed.txt',
    'gone/t.txt',
    'gone/unstaged.txt',
    'style/t.txt',
  ]);
});
