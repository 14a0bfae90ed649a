// Runs the real hosts in a throwaway project.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { installedAt, type Project } from '../project.js';

export interface Host {
  name: string;
  extension: string;
  packages: string[];
  command: string[];
  /** Defines `test`, `describe`, `together`, `check(title, fn)`, `call(t, fn, options)` and the host's fakes. */
  header: string;
}

const NAMES = '{ getLogger, isUnittestMode, note, sample }';
const CHECK = 'const check = (title, fn, how = test) => how(title, (t) => call(t, fn));';

export const nodeTest: Host = {
  name: 'node:test',
  extension: 'mjs',
  packages: [],
  command: ['--test', '--test-concurrency=4'],
  header: `import fs from 'node:fs'; import { test, describe, mock } from 'node:test';
    import ${NAMES} from 'difflogtest'; import { regtest as call } from 'difflogtest/node-test';
    ${CHECK}
    const concurrent = test, together = (title, fn) => describe(title, { concurrency: true }, fn);
    const fake = () => { mock.timers.enable(); mock.method(fs, 'renameSync', () => {}); };
    const unfake = () => mock.reset();`,
};

export const vitest: Host = {
  name: 'Vitest',
  extension: 'mjs',
  packages: ['vitest'],
  command: [path.join(installedAt('vitest'), 'vitest.mjs'), 'run', '--maxWorkers=2', '--testTimeout=60000'],
  header: `import fs from 'node:fs'; import { test, describe, vi } from 'vitest';
    import ${NAMES} from 'difflogtest'; import { regtest as call } from 'difflogtest/vitest';
    ${CHECK}
    const concurrent = test.concurrent, together = describe;
    const retried = (title, fn) => test(title, { retry: 1, repeats: 1 }, fn);
    const fake = () => { vi.useFakeTimers(); vi.spyOn(fs, 'renameSync').mockImplementation(() => {}); };
    const unfake = () => { vi.useRealTimers(); vi.restoreAllMocks(); };`,
};

const jest: Host = {
  name: 'Jest',
  extension: 'cjs',
  packages: [],
  command: [path.join(installedAt('jest'), 'bin', 'jest.js'), '--maxWorkers=2', '--testTimeout=60000', '--no-watchman'],
  header: `jest.mock('node:fs'); const fs = jest.requireActual('node:fs');
    const ${NAMES} = require('difflogtest'); const { regtest } = require('difflogtest/jest');
    const call = (t, fn, options) => regtest(fn, options);
    const test = (title, fn) => globalThis.test(title, () => fn());
    ${CHECK}
    const concurrent = (title, fn) => globalThis.test.concurrent(title, () => fn()), together = describe;
    const retried = (title, fn) => { jest.retryTimes(1); test(title, fn); };
    const fake = () => { jest.useFakeTimers(); jest.spyOn(fs, 'renameSync').mockImplementation(() => {}); };
    const unfake = () => { jest.useRealTimers(); jest.restoreAllMocks(); };`,
};

export const HOSTS = [nodeTest, vitest, jest];

export function runHost(project: Project, host: Host, env: NodeJS.ProcessEnv = {}, execPath = process.execPath) {
  const { status, stdout, stderr } = spawnSync(execPath, host.command, {
    cwd: project.root,
    env: { ...project.env, NO_COLOR: '1', TMPDIR: project.home, ...env },
    encoding: 'utf8',
    timeout: 180_000,
  });
  return { exitCode: status, output: stdout + stderr };
}
