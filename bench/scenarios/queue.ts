import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker, type Job } from 'bullmq';
import { execa } from 'execa';
import { Redis } from 'ioredis';
import { currentEnvironment } from '../../src/baselines/environment.js';
import { prefixOf } from '../../src/features/queue/keys.js';
import { readRun } from '../../src/features/queue/lease.js';
import type { JobData } from '../../src/features/queue/messages.js';
import { startRedis } from '../../test/queue/redis-server.js';
import type { Entry, Scenario } from './scenario.js';

const CHECKOUT = path.join(import.meta.dirname, '..', '..');
const COMMAND = path.join(CHECKOUT, 'bin', 'run-unittests.cjs');
const TESTS_A_FILE = 10;
const WORKERS = 8;
const WAIT_SECONDS = 0.5;
const POOL_START_MS = 2000;

/** A project whose baselines are staged, and a Redis server. Test `t7` of `f0.js` has the log `f0/t7.txt`. */
async function prepareQueue(root: string, count: number, body: string) {
  mkdirSync(path.join(root, 'node_modules'), { recursive: true });
  symlinkSync(CHECKOUT, path.join(root, 'node_modules', 'difflogtest'), 'junction');
  writeFileSync(path.join(root, 'package.json'), '{ "type": "module" }');
  writeFileSync(path.join(root, '.gitignore'), 'node_modules');
  for (let first = 0; first < count; first += TESTS_A_FILE) {
    const numbers = Array.from({ length: Math.min(TESTS_A_FILE, count - first) }, (_, index) => first + index);
    const tests = numbers.map(
      (n) => `export const t${n} = registerUnittest({})(async () => { ${body}; return ${n}; });`,
    );
    const head = `import { getLogger, registerUnittest } from 'difflogtest';`;
    writeFileSync(path.join(root, `f${first}.js`), [head, ...tests].join('\n'));
  }
  const exec = execa({ cwd: root, stdin: 'ignore' });
  await exec`git init --quiet`;
  await exec(process.execPath, [COMMAND, '--no-ci', `--workers=${WORKERS}`]);
  await exec`git add .`;
  const server = await startRedis();
  const start = (runId: string, ...args: string[]) =>
    exec(process.execPath, [COMMAND, ...args, '--queue', server.url, '--run-id', runId]);

  async function coordinate(runId: string): Promise<number> {
    const { stdout, durationMs } = await start(runId, '--ci');
    if (!new RegExp(`^${count} passed`, 'm').test(stdout)) throw new Error(`Not all tests passed:\n${stdout}`);
    return durationMs / 1000;
  }
  return { server, start, coordinate };
}

function onWorkers(count: number): Entry {
  return {
    name: 'difflogtest',
    async prepare(root) {
      const body = `await new Promise((resolve) => setTimeout(resolve, ${WAIT_SECONDS * 1000}))`;
      const { server, start, coordinate } = await prepareQueue(root, count, body);
      return {
        async time() {
          const runId = randomUUID();
          const workers = Array.from({ length: WORKERS }, () => start(runId, 'worker', '--workers=1'));
          await Promise.all(workers.map((worker) => Promise.race([worker, once(worker.stdout, 'data')])));
          await sleep(POOL_START_MS);
          const [seconds] = await Promise.all([coordinate(runId), ...workers]);
          return seconds;
        },
        close: () => server.close(),
      };
    },
  };
}

export const queue: Scenario = (scaled) => {
  const count = scaled(200);
  const ideal = (count * WAIT_SECONDS) / WORKERS;
  return {
    title: `${count} tests that each wait ${WAIT_SECONDS} s, on ${WORKERS} waiting single-slot workers. The ideal is ${ideal} s, and 85% of it ${(ideal / 0.85).toFixed(2)} s`,
    entries: [onWorkers(count)],
  };
};

/** Real workers would take the machine's cores from the coordinator, so a stand-in answers with the stored log. */
function onStandIn(count: number): Entry {
  return {
    name: `${count} tests`,
    async prepare(root) {
      const body = `for (let line = 0; line < 20; line++) getLogger().info('Line', line, 'of a log of the usual size')`;
      const { server, coordinate } = await prepareQueue(root, count, body);
      const connection = new Redis(server.url, { maxRetriesPerRequest: null });
      const environment = currentEnvironment(root);
      const rest = { status: 'finished', isolation: 'thread', durationMs: 1, console: '', warnings: [], rulesUsed: [] };
      const outcomeOf = (key: string) => {
        const [, file, name] = /(f\d+)\.js:(t\d+)/.exec(key) ?? [];
        return { ...rest, log: readFileSync(path.join(root, 'unittest_logs', `${file}/${name}.txt`), 'utf8') };
      };
      const answer = ({ data }: Job<JobData>) => Promise.resolve({ outcomes: data.tests.map(outcomeOf), environment });
      return {
        async time() {
          const runId = randomUUID();
          const prefix = prefixOf(runId);
          const running = coordinate(runId);
          let attempt: string | undefined;
          while (!(attempt = (await readRun(connection, prefix)).holder?.attempt))
            await Promise.race([running, sleep(10)]);
          const worker = new Worker(attempt, answer, { connection, prefix, concurrency: 100 });
          return running.finally(() => worker.close(true));
        },
        close: () => (connection.disconnect(), server.close()),
      };
    },
  };
}

export const queueCeiling: Scenario = (scaled) => {
  const [few, many] = [scaled(1000), scaled(10_000)];
  return {
    title: `the coordinator, with results that come at once. Its tests a second are ${many - few} over the difference of the times`,
    entries: [onStandIn(few), onStandIn(many)],
  };
};
