import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, type Report } from '../project.js';

const source = (total: string, word: string) => `import { getLogger, registerUnittest } from 'difflogtest';
const logger = getLogger();
export const total = registerUnittest({ logger })(() => { logger.success('Total: ${total}'); });
export const word = registerUnittest({}, { name: 'a word' })(() => '${word}');
export const same = registerUnittest({})(() => logger.info('2025-01-15 14:30:22'));
export const later = registerUnittest({}, { skip: 'not ready' })(() => 1);
`;

const BROKEN = `import { getLogger, registerUnittest } from 'difflogtest';
export const broken = registerUnittest({})(() => {
  getLogger().info('got this far');
  console.log('a stray print');
  throw new Error('no luck');
});
`;

test('what a run prints', async (t) => {
  const project = createProject(t, { 'a.ts': source('42.5', 'pay') });
  const first = await project.run();
  project.git('add', '.');
  project.write({ 'a.ts': source('47.5', 'p\u0430y'), 'b.ts': BROKEN });
  const plain = await project.run(['--reporter', 'json=out/report.json'], { env: { NO_COLOR: '1', FORCE_COLOR: '1' } });

  await t.test('a pipe gets plain lines with times, and the rules that changed a new log', () => {
    assert.equal(first.exitCode, 0);
    assert.match(first.stdout, /^NEW {3}a.ts:same \([\d.]+ m?s\)\n +rules that changed its log: timestamps$/m);
    assert.match(first.stdout, /^SKIP {2}a.ts:later \(not ready\)$/m);
    assert.match(first.stdout, /^3 new, 1 skipped in [\d.]+ s\nStage the new logs: npx difflogtest accept /m);
    assert.ok(!first.output.includes('\x1b'));
  });

  await t.test('a failure shows where, what, and the commands that rerun and accept it', () => {
    assert.equal(plain.exitCode, 1);
    assert.match(plain.stdout, /^FAIL {2}a.ts:total \(line 3\) differs from unittest_logs\/a\/total.txt$/m);
    assert.match(plain.stdout, /- \[SUCCESS\] Total: 42.5\n +\+ \[SUCCESS\] Total: 47.5\n/);
    assert.match(plain.stdout, /b.ts:broken \(line 2\) threw\n[^]*no luck[^]*got this far[^]*a stray print/);
    assert.match(plain.stdout, /^1 passed, 3 failed, 1 skipped in /m);
    assert.match(plain.stdout, /^Rerun: npx difflogtest a.ts:total ['"]a.ts:a word['"] b.ts:broken$/m);
    assert.match(plain.stdout, /^Accept: npx difflogtest accept a.ts:total ['"]a.ts:a word['"]$/m);
  });

  await t.test('a look-alike letter is spelled out', () => assert.match(plain.stdout, /\+ .*p.*430.*y/));

  await t.test('NO_COLOR beats FORCE_COLOR', () => assert.ok(!plain.output.includes('\x1b')));

  await t.test('the JSON report has the documented fields', () => {
    const { tests, version, exitCode, summary, obsolete } = JSON.parse(project.read('out/report.json')) as Report;
    assert.deepEqual([version, exitCode, obsolete], [1, 1, []]);
    assert.deepEqual(summary, { passed: 1, new: 0, failed: 3, skipped: 1 });
    assert.deepEqual(
      tests.map(({ reason }) => reason),
      ['differs', 'differs', undefined, 'skip', 'threw'],
    );
    assert.ok(tests[0]);
    const { durationMs, diff = '', ...entry } = tests[0];
    assert.equal(typeof durationMs, 'number');
    assert.match(diff, /^\+ \[SUCCESS\] Total: 47.5$/m);
    assert.deepEqual(entry, {
      kind: 'test',
      id: 'a.ts:total',
      file: 'a.ts',
      name: 'total',
      line: 3,
      logFile: 'unittest_logs/a/total.txt',
      isolation: 'thread',
      status: 'failed',
      reason: 'differs',
    });
  });

  await t.test('colour marks the changed word, in the styles of the personal file', async () => {
    project.write({ '../home/.difflogtestrc.json': '{ "colors": { "addedWord": "magenta" } }' });
    const { stdout } = await project.run(['a.ts:total'], { env: { FORCE_COLOR: '1' } });
    assert.ok(stdout.includes('\x1b[35m47.5\x1b[39m'), stdout);
  });
});
