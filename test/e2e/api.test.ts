import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { createProject, type Project, type Report } from '../project.js';

const SOURCE = `import { registerUnittest } from 'difflogtest';
export const order = registerUnittest({})(() => 'order 1234 at 2025-01-15 14:30:22');
export const broken = registerUnittest({})(() => { throw new Error('no luck'); });
`;

function runScript(project: Project, file: string, text: string): string {
  project.write({ [file]: text });
  return execFileSync(process.execPath, [file], {
    cwd: project.root,
    env: project.env,
    encoding: 'utf8',
    timeout: 180_000,
  });
}

test("UnitTests prints, resolves to the report, takes custom rules and leaves its caller's process alone", (t) => {
  const project = createProject(t, { 'a.ts': SOURCE, 'difflogtest.config.json': '{ "unittestLogsDir": "golden" }' });
  const stdout = runScript(
    project,
    'run.mjs',
    `import { writeFileSync } from 'node:fs';
import { addLogReplacement, isUnittestMode, LogReplacement, removeLogReplacement, UnitTests } from 'difflogtest';
const { random } = Math;
const state = () => [process.cwd(), { ...process.env }, process.exitCode, process.listenerCount('SIGINT'), isUnittestMode(), Math.random === random];
const before = state();
const tests = new UnitTests({ logReplacements: [], timezone: 'Asia/Tokyo' });
addLogReplacement(tests.logReplacements, new LogReplacement({ name: 'order', pattern: '1234', replacement: '<ID>' }));
removeLogReplacement(tests.logReplacements, 'timestamps');
tests.exitCodes = { fail: 5 };
const report = await tests.run();
writeFileSync('result.json', JSON.stringify({ report, before, after: state() }));`,
  );
  const { report, before, after } = JSON.parse(project.read('result.json')) as Record<string, Report>;
  assert.deepEqual(after, before);
  assert.equal(report?.exitCode, 5);
  assert.deepEqual(report.summary, { passed: 0, new: 1, failed: 1, skipped: 0 });
  assert.match(stdout, /^1 new, 1 failed in /m);
  assert.match(project.read('golden/a/order.txt'), /order <ID> at 2025-01-15 14:30:22/);
});

test('from CommonJS, run() rejects where the command would exit 2, and the caller goes on', (t) => {
  const project = createProject(t, { 'a.ts': SOURCE });
  const stdout = runScript(
    project,
    'run.cjs',
    `const { UnitTests } = require('difflogtest');
(async () => {
  for (const options of [{ worker: 1 }, { workers: 0 }, { includeFilePattern: 'absent' }]) {
    await new UnitTests(options).run().catch((error) => console.log('rejected:', error.message));
  }
  await new UnitTests({ dryRun: true, excludeFunctionPattern: 'broken' }).run();
})();`,
  );
  assert.match(stdout, /^rejected: Unknown option "worker".*"workers"/m);
  assert.match(stdout, /^rejected: workers in the UnitTests options must be/m);
  assert.match(stdout, /^rejected: no test/im);
  assert.match(stdout, /^Found unittest: a.ts:order at line 2\n\n1 test found\n/m);
  assert.equal(project.exists('unittest_logs'), false);
});
