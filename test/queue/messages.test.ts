import assert from 'node:assert/strict';
import { test } from 'node:test';
import { currentEnvironment } from '../../src/baselines/environment.js';
import { readResult, type JobData } from '../../src/features/queue/messages.js';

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
const read = (fields: object, job: JobData = { id: 'a.ts:a' }) =>
  readResult({ outcome: { ...sound, ...fields }, environment }, job, 0.01);

test('a result keeps only the fields that were checked', () => {
  assert.deepEqual(read({ inputs: ['a'], coverage: [], environment: 1, other: 1 }), { outcome: sound, environment });
});

test('a result is refused for any field of the wrong type or size', () => {
  const faults = {
    status: 'passed',
    isolation: 'vm',
    movedFor: 1,
    durationMs: -1,
    packageMs: { a: '1' },
    traces: [],
    tolerance: { absolute: 'all' },
    console: null,
    warnings: new Array(10_001).fill(''),
    log: 'x'.repeat(2 * 1024 * 1024),
  };
  for (const [fault, value] of Object.entries(faults)) assert.deepEqual(read({ [fault]: value }), { fault });
  assert.deepEqual(read({ notes: { text: 1, keepsEarlier: true } }), { fault: 'notes.text' });
  assert.deepEqual(read({ rulesUsed: [1] }), { fault: 'rulesUsed[0]' });
  assert.deepEqual(read({ status: 'unfinished', reason: 'tired', error: '' }), { fault: 'reason' });
  assert.deepEqual(readResult({ outcome: sound, environment: {} }, { id: '' }, 1), { fault: 'environment.node' });
  assert.deepEqual(readResult(null, { id: '' }, 1), { fault: 'outcome' });
});

test("each line of the facts' log must be a replay", () => {
  const job = { file: 'facts/A.fact', facts: [] };
  assert.ok('outcome' in read({ log: '{"status":"passed","durationMs":0}\n' }, job));
  for (const log of ['{', 'null', '{"status":"new","durationMs":0}'])
    assert.deepEqual(read({ log }, job), { fault: 'log' });
});
