import assert from 'node:assert/strict';
import { test } from 'node:test';
import { currentEnvironment } from '../../src/baselines/environment.js';
import { replayedIn } from '../../src/features/facts/kind.js';
import { resultReader } from '../../src/features/queue/messages.js';
import type { Ran } from '../../src/model/outcome.js';

const environment = currentEnvironment(import.meta.dirname);
const sound = {
  status: 'finished',
  isolation: 'thread',
  durationMs: 1,
  console: '',
  warnings: [],
  log: '',
  rulesUsed: [],
};
const readResult = resultReader(0.01);
const read = (fields: object) => readResult({ outcomes: [{ ...sound, ...fields }], environment }, 1);

test('a result keeps only the fields that were checked', () => {
  assert.deepEqual(read({ inputs: ['a'], coverage: [], environment: 1, other: 1 }), { outcomes: [sound], environment });
});

test('a result is refused for any field of the wrong type or size', () => {
  const faults = {
    status: 'passed',
    isolation: 'vm',
    movedFor: 1,
    durationMs: -1,
    traces: [],
    tolerance: { absolute: 'all' },
    console: null,
    warnings: new Array(10_001).fill(''),
    log: 'x'.repeat(2 * 1024 * 1024),
  };
  for (const [fault, value] of Object.entries(faults)) assert.deepEqual(read({ [fault]: value }), { fault });
  assert.deepEqual(read({ packageMs: { a: '1' } }), { fault: 'packageMs.a' });
  assert.deepEqual(read({ files: { log: { text: 1, keepsEarlier: true } } }), { fault: 'files.log.text' });
  for (const name of ['txt', '/../a'])
    assert.deepEqual(read({ files: { [name]: { text: '', keepsEarlier: true } } }), { fault: `files.${name}` });
  assert.deepEqual(read({ rulesUsed: [1] }), { fault: 'rulesUsed[0]' });
  assert.deepEqual(read({ status: 'unfinished', reason: 'tired', error: '' }), { fault: 'reason' });
  assert.deepEqual(readResult({ outcomes: [sound], environment: {} }, 1), { fault: 'environment.node' });
  assert.deepEqual(readResult({ outcomes: [sound], environment }, 2), { fault: 'outcomes' });
  assert.deepEqual(readResult(null, 1), { fault: 'outcomes' });
});

test("a fact's log must be a replay", () => {
  const replayed = (log: string) => replayedIn({ ...sound, log } as Ran);
  assert.deepEqual(replayed('{"actual":{"result":1}}'), { actual: { result: 1 } });
  for (const log of ['', '{', 'null', '{"status":"passed"}']) assert.equal(replayed(log), undefined);
});
