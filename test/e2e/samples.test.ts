import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readLog } from '../log-sections.js';
import { createProject } from '../project.js';

const source = (rate) => `import { note, registerUnittest, sample } from 'difflogtest';
const after = (ms, value) => new Promise((done) => setTimeout(done, ms, value));
const samples = registerUnittest()(async () => {
  sample('6 / 2', () => 6n / 2n);
  sample('6 / 0', () => 6n / 0n);
  await Promise.all([sample('slow', () => after(20, 1)), sample('a: 1, b: 2', async () => ({ rate: ${rate} }))]);
  sample('not awaited', () => after(5, 'x: ${rate}'));
});
const many = registerUnittest()(() => { for (let i = 0; i < 100_000; i++) sample('n' + i, () => i); });
const notes = registerUnittest()(() => { note(Math.random() + ${rate} > 2); note({ a: 1 }); });
const appends = registerUnittest()(() => { note('run', { mode: 'a' }); note('more'); });
const restarts = registerUnittest()(() => { note('lost', { mode: 'a' }); note('kept', { mode: 'w' }); throw 1; });`;

test('samples and notes', async (t) => {
  const project = createProject(t, { 'a.ts': source(1) });
  const first = await project.run(['--show-exceptions']);
  project.git('add', '.');
  project.write({ 'a.ts': source(2) });
  const { byName } = await project.report();

  await t.test('results and errors are logged in call order, also those that were not awaited', () => {
    const lines = readLog(project, 'a/samples').lines.split('\n');
    assert.match(lines[1], /^\[SAMPLE\] 6 \/ 0: threw RangeError.*Division by zero/);
    assert.deepEqual(lines.toSpliced(1, 1), [
      '[SAMPLE] 6 / 2: 3n',
      '[SAMPLE] slow: 1',
      '[SAMPLE] a: 1, b: 2: {',
      '  rate: 2,',
      '}',
      '[SAMPLE] not awaited: "x: 2"',
    ]);
    assert.equal(readLog(project, 'a/many').lines.split('\n').length, 100_000);
  });
  await t.test('showExceptions prints the trace, which the log does not have', () => {
    assert.match(first.stdout, /Division by zero[^]*a\.ts:5:/);
  });
  await t.test('a failure names the samples that changed', () => {
    assert.equal(byName.samples.error, '2 samples changed: "a: 1, b: 2", "not awaited"');
  });
  await t.test('notes are written by their mode, are not compared, and stay out of git', () => {
    const notes = ['notes', 'appends', 'restarts'].map((name) => project.read(`unittest_logs/a/${name}.log`));
    assert.deepEqual(notes, ['true\n{\n  a: 1,\n}\n', 'run\nmore\nrun\nmore\n', 'kept\n']);
    assert.equal(byName.notes.status, 'passed');
    assert.doesNotMatch(project.git('ls-files'), /\.log$/m);
  });
});
