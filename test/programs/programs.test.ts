import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { readLog } from '../log-sections.js';
import { createProject } from '../project.js';

const FILES = {
  'word.ts': `export const word: string = 'one';`,
  'tool.ts': `import fs from 'node:fs'; import { word } from './word.js';
console.log(word, new Date().getFullYear(), Math.random()); fs.writeFileSync('b.txt', process.cwd()); fs.rmSync('a.txt');`,
  'fixture/a.txt': 'x',
  'a.ts': `import { command, registerUnittest, workspace } from 'difflogtest';
export const script = registerUnittest({}, { now: '2001-06-01', seed: 5 })(async () =>
  (await command('./tool.ts', [], { cwd: workspace('./fixture') })).stdout === 'one 2001 ' + Math.random() + '\\n');
export const other = registerUnittest()(() => void command('sh', ['-c', 'echo [INFO]; kill $$']));`,
  'b.ts': `import { command, registerUnittest, workspace } from 'difflogtest';
export const missing = registerUnittest()(() => command('no-such-tool'));
export const hangs = registerUnittest({}, { timeoutMinutes: 0.02 })(() =>
  command('sh', ['-c', 'sleep 60 & echo $! $PWD > "$HOME/left"; wait'], { cwd: workspace() }));`,
};

test('commands are logged, and only an unchanged script is skipped', async (t) => {
  const project = createProject(t, FILES);
  await project.run(['a.ts', '-u', '--coverage']);
  const { lines, output } = readLog(project, 'a/script');
  assert.equal(output, 'true');
  assert.match(lines, /\[REMOVED\] a\.txt\n\[ADDED\] b\.txt\n {2}<WORKSPACE>\n\\ no line end$/);
  assert.match(readLog(project, 'a/other').lines, /\[STDOUT\]\n {2}\[INFO\]\n\[SIGNAL\] SIGTERM$/);
  assert.match(project.read('coverage/lcov.info'), /word\.ts/);

  const statuses = async () =>
    (await project.report(['a.ts', '--changed', '--isolation', 'process'])).tests.map(({ status }) => status);
  assert.deepEqual(await statuses(), ['passed', 'passed']);
  assert.deepEqual(await statuses(), ['skipped', 'passed']);
  project.write({ 'word.ts': `export const word = 'two';` });
  assert.deepEqual(await statuses(), ['failed', 'passed']);
});

test('a missing program is named, and a timeout leaves no child or workspace', async (t) => {
  const project = createProject(t, FILES);
  const { byName } = await project.report(['b.ts']);
  assert.match(byName.missing?.error ?? '', /no-such-tool was not found/);
  assert.equal(byName.hangs?.reason, 'timeout');
  const [pid, folder = ''] = project.read('../home/left').trim().split(' ');
  assert.equal(fs.existsSync(folder), false);
  // A process that has ended, and that nobody has reaped, has no folder.
  assert.equal(fs.existsSync(`/proc/${pid}/cwd`) || fs.existsSync(`/proc/${pid}/fd/1`), false);
});
