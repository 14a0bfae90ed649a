import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { setTimeout as pause } from 'node:timers/promises';
import { IMPORTS } from '../log-sections.js';
import { createProject } from '../project.js';

const SOURCE = `${IMPORTS}import { spawn } from 'node:child_process';
import fs from 'node:fs';
function spin(name) {
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
  const child = spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)']);
  fs.writeFileSync(name + '.part', process.pid + ' ' + child.pid);
  fs.renameSync(name + '.part', name);
  for (;;);
}
const inThread = registerUnittest()(() => spin('thread'));
const inProcess = registerUnittest({}, { isolation: 'process' })(() => spin('process'));
`;

/** A container may have nothing that collects ended processes, so a zombie counts as gone. */
function isAlive(pid: string): boolean {
  const { stdout, error } = spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' });
  assert.ifError(error);
  return /^\s*[^Z\s]/.test(stdout);
}

async function until(isDone: () => boolean): Promise<void> {
  for (let tries = 0; tries < 600 && !isDone(); tries++) await pause(50);
}

for (const [signal, exitCode] of [
  ['SIGINT', 130],
  ['SIGKILL', null],
] as const) {
  test(`${signal} to the runner leaves no process and no log`, { skip: process.platform === 'win32' }, async (t) => {
    const project = createProject(t, { 'a.js': SOURCE });
    const runner = project.start(['--workers', '2']);
    await until(() => project.exists('thread') && project.exists('process'));
    const pids = ['thread', 'process'].flatMap((file) => project.read(file).split(' '));
    assert.equal(new Set(pids.filter(isAlive)).size, 4);

    runner.kill(signal);
    await once(runner, 'exit');
    await until(() => !pids.some(isAlive));
    const left = pids.filter(isAlive);
    for (const pid of left) process.kill(Number(pid), 'SIGKILL');
    assert.deepEqual([left, runner.exitCode, project.exists('unittest_logs/a')], [[], exitCode, false]);
  });
}
