import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IMPORTS, readLog, sectionsOf } from '../log-sections.js';
import { createProject } from '../project.js';

/** Tests that finish all the same: the body, and the warning that it draws. */
const UNTIDY: Record<string, [body: string, warning?: RegExp]> = {
  interval: [`setInterval(() => logger.info('late'), 1)`, /left a timer/],
  server: [`await once(net.createServer().listen(0, '127.0.0.1'), 'listening')`, /left a server/],
  child: [`spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], { stdio: 'ignore' })`, /a child process/],
  lateLine: [`void fs.promises.stat('.').then(() => logger.info('late'))`, /logged a line after/],
  endlessImmediates: ['(function again() { setImmediate(again); })()'],
  fakeTimers: [
    `for (const name of ['setTimeout', 'setImmediate', 'clearTimeout', 'queueMicrotask', 'Date']) globalThis[name] = () => {};
     performance.now = process.hrtime = process.nextTick = () => 0`,
  ],
  noConsole: ['globalThis.console = undefined; process.stdout.write = () => { throw new Error(); }'],
  noListeners: [`process.removeAllListeners(); await new Promise((done) => setTimeout(done, 1))`],
  exitCode: ['process.exitCode = 7'],
  endlessNativeWork: [`pbkdf2('a', 'b', 2 ** 31 - 1, 64, 'sha512', () => {})`],
};

for (const isolation of ['thread', 'process']) {
  test(`in a ${isolation}, what a test leaves behind draws a warning and harms no other log`, async (t) => {
    const tests = Object.entries(UNTIDY).map(
      ([name, [body]]) => `registerUnittest({}, { name: '${name}' })(async () => { ${body}; return 1; });`,
    );
    const project = createProject(t, {
      'a.js': `${IMPORTS}import { spawn } from 'node:child_process';
import { pbkdf2 } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
${tests.join('\n')}
const last = registerUnittest()(() => new Promise((done) => setTimeout(done, 20, 1)));
`,
      // In format 2 a late line fails its test, and an exit code is logged.
      'unittest_logs/format.json': '{ "version": 1 }',
    });
    const report = await project.report(['--isolation', isolation, '--workers', '1']);
    for (const { name, error, isolation: place } of report.tests) {
      assert.deepEqual([name, error, place], [name, undefined, isolation]);
      assert.deepEqual(readLog(project, `a/${name}`), { lines: '', output: '1' });
      const warnings = report.warnings.filter((warning) => warning.startsWith(`a.js:${name} `));
      assert.match(warnings.join('\n'), UNTIDY[name]?.[1] ?? /^$/, name);
    }
    assert.deepEqual([report.summary.new, report.exitCode], [tests.length + 1, 0]);
  });
}

test('a crash or a full heap fails that test alone, and it starts in a process next time', async (t) => {
  const project = createProject(t, {
    'a.js': `${IMPORTS}import fs from 'node:fs';
const before = registerUnittest()(() => 1);
const aborts = registerUnittest()(() => { logger.info('before'); process.abort(); });
const segfaults = registerUnittest()(() => { logger.info('before'); process.kill(process.pid, 'SIGSEGV'); for (;;); });
const hoards = registerUnittest()(() => { logger.info('before'); for (const all = []; ; ) all.push(Array(1e5).fill(0.5)); });
const after = registerUnittest()(() => 1);
`,
    // A signal that no thread can see coming, as from a fault in native code.
    'b.js': `${IMPORTS}import { execFileSync } from 'node:child_process';
const neighbour = registerUnittest()(() => 1);
const takesAllThreads = registerUnittest()(() => {
  logger.info('before');
  execFileSync(process.execPath, ['-e', 'process.kill(' + process.pid + ', "SIGKILL")']);
});
const follower = registerUnittest()(() => 1);
`,
  });
  const env = { NODE_OPTIONS: '--max-old-space-size=96' };
  const { byName, summary } = await project.report(['--workers', '2'], { env });
  assert.deepEqual(summary, { passed: 0, new: 4, failed: 4, skipped: 0 });
  for (const { reason, logFile } of [byName.aborts, byName.segfaults, byName.hoards, byName.takesAllThreads]) {
    assert.equal(reason, 'crashed');
    assert.equal(sectionsOf(project.read(`${logFile}.new`)).lines, '[INFO] before');
  }
  assert.match(byName.hoards.error, /ran out of memory/);

  const again = await project.report(['b.js', '--workers', '1']);
  assert.deepEqual(
    again.tests.map(({ status, isolation }) => `${status} ${isolation}`),
    ['passed thread', 'failed process', 'passed thread'],
  );
});

test('a timeout stops a test however it is stuck, and the rest run', async (t) => {
  const stuck = {
    microtasks: 'for (;;) await null',
    blocked: 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)',
    pattern: `/(a+)+$/.test('a'.repeat(99) + '!')`,
    program: `execFileSync(process.execPath, ['-e', 'setInterval(() => {}, 1000)'])`,
    exitListener: `process.on('exit', () => { for (;;); })`,
  };
  const tests = Object.entries(stuck).map(
    ([name, body]) => `const ${name} = registerUnittest({}, { timeoutMinutes: 0.005 })(async () => { ${body}; });`,
  );
  const project = createProject(t, {
    'a.js': `${IMPORTS}import { execFileSync } from 'node:child_process';
${tests.join('\n')}
const last = registerUnittest()(() => 1);
`,
  });
  const report = await project.report(['--workers', '1']);
  assert.deepEqual(
    report.tests.map(({ reason, status }) => reason ?? status),
    [...tests.map(() => 'timeout'), 'new'],
  );
});
