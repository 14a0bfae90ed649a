import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createStore, FILE, logOf } from './open-store.js';

const [A, B] = [logOf('a'), logOf('b')];
const RECORD = 'logs/format.json';
const versionOf = (store: ReturnType<typeof createStore>) => store.open(({ format }) => format.version);

test('a new folder is of format 2 from its first file on, and accept stages the record', async (t) => {
  const store = createStore(t);
  assert.equal(await versionOf(store), 2);
  assert.ok(!store.exists('logs'));
  assert.equal(await store.verdict(A, { ci: true }), 'failed missing none');
  assert.deepEqual(JSON.parse(store.read(RECORD)), { version: 2 });

  // CI hands over the pending logs alone.
  store.remove(RECORD);
  assert.equal(await versionOf(store), 2);
  await store.accept('a/t.txt');
  assert.equal(store.git('ls-files'), `logs/.gitignore\n${FILE}\n${RECORD}\n`);
  assert.equal(store.git('show', `:${FILE}`), A);
});

test('baselines with no record are of format 1, wherever they are, and get none', async (t) => {
  const store = createStore(t, { [`${FILE}.new`]: A });
  assert.equal(await versionOf(store), 1);
  await store.accept('a/t.txt');
  assert.equal(store.git('ls-files'), `${FILE}\n`);
  store.remove('logs');
  assert.equal(await versionOf(store), 1);
  await store.judge(B);
  assert.equal(store.read(`${FILE}.new`), B);
  assert.ok(!store.exists(RECORD));
  assert.equal(await versionOf(createStore(t, { [FILE]: A }, { git: false })), 1);
  assert.equal(await versionOf(createStore(t, { 'logs/README.txt': 'ours' }, { git: false })), 2);
});

test('the staged record counts, like a staged baseline', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A, [RECORD]: '{ "version": 2 }' });
  store.write({ [RECORD]: '{ "version": 1 }' });
  assert.deepEqual(await store.open(({ record }) => [record.version, record.needsStaging]), [2, true]);
  store.remove(RECORD);
  assert.equal(await versionOf(store), 2);
  store.git('update-index', '--skip-worktree', RECORD);
  await store.judge(B);
  assert.ok(!store.exists(RECORD), 'a sparse checkout leaves it out');
});

test('a record is read in any encoding, and one that says nothing sure is refused', async (t) => {
  const store = createStore(t, { [FILE]: A });
  for (const bytes of ['\ufeff{\r\n"version": 2\r\n}\r\n', Buffer.from('\ufeff{"version":2}', 'utf16le')]) {
    store.write({ [RECORD]: bytes });
    assert.equal(await versionOf(store), 2);
  }
  for (const text of ['', '{', 'null', '{"version":"2"}', '{"version":0}', '{"version":2,"format1":[1]}']) {
    store.write({ [RECORD]: text });
    await assert.rejects(versionOf(store), /format\.json is damaged/, text);
  }
  store.commit({ [RECORD]: '{"version":3}\n' });
  store.remove(RECORD);
  await assert.rejects(versionOf(store), /as staged, says .* format 3.* Install a newer/);

  store.git('checkout', '-qb', 'side');
  store.commit({ [RECORD]: '{"version":1}\n' });
  store.git('checkout', '-q', 'main');
  store.commit({ [RECORD]: '{"version":2}\n' });
  assert.throws(() => store.git('merge', 'side'));
  await assert.rejects(versionOf(store), /format\.json has a merge conflict/);
  store.write({ [RECORD]: '{"version":2}\n' });
  await assert.rejects(versionOf(store), /format\.json has a merge conflict/);
});

test('a pending log of the other format is not accepted until its test has run again', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A });
  for (const [version, log] of [
    [2, B],
    [1, A],
  ] as const) {
    await store.judge(log);
    store.write({ [RECORD]: JSON.stringify({ version }) });
    store.git('add', RECORD);
    const seen = await store.open(async (baselines) => [
      await baselines.pending.accept(['a/t.txt']),
      baselines.notices.join(),
    ]);
    assert.deepEqual(seen[0], []);
    assert.match(String(seen[1]), new RegExp(`not made in log format ${version}`));
    assert.deepEqual(await store.pending(), []);
    await store.judge(log);
    assert.equal((await store.accept('a/t.txt')).length, 1);
    assert.equal(store.git('show', `:${FILE}`), log);
  }
});

test('a run that began before the format changed accepts nothing', async (t) => {
  const store = createStore(t);
  store.commit({ [FILE]: A });
  await store.open(async (baselines) => {
    await baselines.judge('a/t.txt', { log: B, finished: true }, { ci: false });
    store.write({ [RECORD]: '{ "version": 2 }' });
    await assert.rejects(baselines.pending.accept(['a/t.txt']), /has changed since this command began/);
  });
});
