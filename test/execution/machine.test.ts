import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { checkout, createProject } from '../project.js';

const SOURCE = `import { registerUnittest } from 'difflogtest';\nexport const one = registerUnittest({})(() => 1);\n`;
const onLinux = { skip: process.platform !== 'linux' };

test('a compiler that cannot start ends the run with 2, in a thread or a process', onLinux, (t) => {
  const project = createProject(t, { 'a.ts': SOURCE });
  for (const isolation of ['thread', 'process']) {
    const command = [process.execPath, path.join(checkout, 'bin/run-unittests.cjs'), '--isolation', isolation];
    const options = { cwd: project.root, env: project.env, encoding: 'utf8', timeout: 25_000 } as const;
    const { status, stdout, stderr } = spawnSync(
      'sh',
      ['-c', 'ulimit -v 8000000; exec "$@"', 'sh', ...command],
      options,
    );
    assert.equal(status, 2, stdout + stderr);
    assert.match(stderr, /The compiler of difflogtest cannot start \(.*memory.*\)\. Lift any limit/);
    assert.equal(project.exists('unittest_logs'), false);
  }
});

test('an esbuild that cannot run is not taken for a syntax error', onLinux, async (t) => {
  const project = createProject(t, { 'a.ts': SOURCE });
  const { exitCode, output } = await project.run([], { env: { ESBUILD_BINARY_PATH: '/bin/false' } });
  assert.equal(exitCode, 2, output);
  assert.match(output, /The compiler of difflogtest cannot start/);
});

test('on Windows, taskkill is never given the id of a process that has ended', onLinux, (t) => {
  const project = createProject(t, {}, { git: false });
  fs.writeFileSync(path.join(project.home, 'taskkill'), '#!/bin/sh\necho "$@" >> "$HOME/calls"\n', { mode: 0o755 });
  const program = `Object.defineProperty(process, 'platform', { value: 'win32' });
    const { killTree } = await import('${pathToFileURL(path.join(project.root, 'tree.js')).href}');
    killTree({ pid: 11, exitCode: 0, signalCode: null });
    killTree({ pid: 12, exitCode: null, signalCode: 'SIGTERM' });
    killTree({ pid: 13, exitCode: null, signalCode: null });`;
  const entryPoints = [path.join(checkout, 'src/execution/process-tree.ts')];
  buildSync({
    entryPoints,
    bundle: true,
    platform: 'node',
    format: 'esm',
    outfile: path.join(project.root, 'tree.js'),
  });
  // Should the platform's name ever be read otherwise, no signal may leave this test.
  const harmless = `process.kill = () => { throw new Error('A signal was sent.'); };`;
  const env = { ...project.env, PATH: project.home };
  spawnSync(process.execPath, ['--input-type=module', '-e', harmless + program], { env });
  assert.equal(project.read('../home/calls'), '/pid 13 /t /f\n');
});
