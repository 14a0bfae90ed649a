import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { createProject } from '../project.js';
import { needsTerminal, startInTerminal } from '../terminal.js';

const log = (name: string) => `unittest_logs/a/${name}.txt`;

/** Four tests whose staged baselines say `before`, and whose pending logs say `after`. */
async function withPendingLogs(t: TestContext) {
  const names = ['a', 'b', 'c', 'd'];
  const tests = names.map((name) => `export const ${name} = registerUnittest({})(() => 'before');`);
  const project = createProject(t, { 'a.ts': `import { registerUnittest } from 'difflogtest';\n${tests.join('\n')}` });
  await project.run(['-u']);
  project.write({ 'a.ts': project.read('a.ts').replaceAll('before', 'after') });
  await project.run();
  project.git('restore', 'unittest_logs');
  return project;
}

test('without a terminal, review reads lines, asks again after a bad one and quits at their end', async (t) => {
  const project = await withPendingLogs(t);
  const { stdout, exitCode, changed } = await project.run(['review'], { input: 'all\naccept\r\nR\ns' });
  assert.match(stdout, /\[1\/4\] a.ts:a differs[^]*- "before"\n\+ "after"[^]*Answer with/);
  assert.match(stdout, /1 accepted, 1 rejected, 2 left/);
  assert.equal(exitCode, 0);
  assert.deepEqual(changed, [log('a'), `${log('a')}.new`, `${log('b')}.new`]);
});

test('on a terminal, review takes single keys and accepts only the text that it showed', needsTerminal, async (t) => {
  const project = await withPendingLogs(t);
  const terminal = startInTerminal(project, ['review']);
  t.after(terminal.stop);
  await terminal.waitFor(/a.ts:a[^]*quit\?/);
  project.write({ 'a.ts': project.read('a.ts').replace('after', 'unseen') });
  await project.run(['a.ts:a']);
  terminal.type('a');
  await terminal.waitFor(/Left alone a.ts:a[^]*a.ts:b[^]*quit\?/);
  terminal.type('a');
  await terminal.waitFor(/Accepted[^]*a.ts:c[^]*quit\?/);
  terminal.type('\x03');
  assert.equal(await terminal.exited, 130);
  assert.match(project.git('show', `:${log('a')}`), /before/);
  assert.match(project.git('show', `:${log('b')}`), /after/);
});
