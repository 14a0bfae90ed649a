// A coordinator's project, workers in clones of it, and a Redis server between them.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import type { TestContext } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { createProject, type Files, type Project } from '../project.js';
import { hasRedis, startRedis } from './redis-server.js';

const underCi = !['', 'false', '0'].includes(process.env.CI ?? '');
export const needsRedis = { skip: !hasRedis && !underCi && 'redis-server is not installed' };

/** `hold` leaves a mark with the worker's process id, and waits until the test opens the gate. */
export const HEAD = `import fs from 'node:fs';
import { getLogger, registerUnittest, sample } from 'difflogtest';
const at = (name) => process.env.MARKS + '/' + name;
async function hold() {
  fs.writeFileSync(at('held-' + process.env.WORKER), '');
  while (!fs.existsSync(at('gate'))) await new Promise((resolve) => setTimeout(resolve, 50));
}
`;
export const HELD = {
  'a.js': `${HEAD}export const held = registerUnittest({})(async () => { await hold(); return 1; });
export const quick = registerUnittest({})(() => 2);`,
};

export async function until(condition: () => unknown): Promise<void> {
  for (let tries = 0; !(await condition()); tries++) {
    assert.ok(tries < 1600, `Never came true: ${String(condition)}`);
    await sleep(50);
  }
}

export function launch(project: Project, args: string[], env?: NodeJS.ProcessEnv) {
  const child = project.start(args, { env });
  let output = '';
  let stdout = '';
  child.stdout.on('data', (text: string) => (stdout += text));
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text: string) => (output += text));
  const ended = once(child, 'close').then(() => ({ exitCode: child.exitCode, output, stdout }));
  return { child, ended, says: (text: string) => until(() => output.includes(text)) };
}

export async function exits({ ended }: ReturnType<typeof launch>, code: number, pattern = /(?:)/): Promise<string> {
  const { exitCode, output } = await ended;
  assert.equal(exitCode, code, output);
  assert.match(output, pattern);
  return output;
}

export async function createCluster(t: TestContext, files: Files, runId = 'run') {
  const server = await startRedis();
  const redis = new Redis({
    host: '127.0.0.1',
    port: server.port,
    retryStrategy: () => 100,
    maxRetriesPerRequest: null,
  });
  redis.on('error', () => undefined);
  const project = createProject(t, files);
  t.after(() => (redis.disconnect(), server.close()));
  const flags = ['--queue', server.url, '--run-id', runId];
  const mark = (name: string) => path.join(project.home, name);

  function commit() {
    project.git('add', '.');
    project.git('commit', '--quiet', '--message', 'Add');
  }

  function worker(name: string, args: string[] = [], edits: Files = {}) {
    const clone = createProject(t, {});
    clone.git('fetch', '--quiet', project.root);
    clone.git('reset', '--quiet', '--hard', 'FETCH_HEAD');
    clone.write(edits);
    const started = launch(clone, ['worker', ...flags, '--workers=1', ...args], { MARKS: project.home, WORKER: name });
    fs.writeFileSync(mark(`pid-${name}`), String(started.child.pid));
    return { ...started, clone, holds: () => until(() => fs.existsSync(mark(`held-${name}`))) };
  }

  commit();
  return {
    server,
    redis,
    project,
    flags,
    commit,
    worker,
    coordinator: (...args: string[]) => launch(project, [...flags, ...args]),
    openGate: () => fs.writeFileSync(mark('gate'), ''),
    async assertKeysExpire() {
      const keys = await redis.keys('*');
      assert.notDeepEqual(keys, []);
      for (const key of keys) assert.notEqual(await redis.ttl(key), -1, key);
    },
  };
}
