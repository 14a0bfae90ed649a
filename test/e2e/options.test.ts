import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';

const SOURCE = `import { getLogger, lruCache, registerUnittest } from 'difflogtest';
const logger = getLogger();
export const probe = registerUnittest({ logger })(() => {
  logger.debug('quiet');
  logger.info('order 1234 at 2025-01-15 14:30:22');
  let calls = 0;
  const cached = lruCache(() => ++calls);
  cached();
  cached();
  const cublas = process.env.CUBLAS_WORKSPACE_CONFIG !== undefined;
  return { random: Math.random(), calls, cublas, offset: new Date(0).getTimezoneOffset() };
});
`;

test('a TypeScript config shapes the log, and flags and variables overrule it', async (t) => {
  const project = createProject(t, {
    'a.ts': SOURCE,
    'rules.json': '[{ "name": "order", "pattern": "1234", "replacement": "<BY_FLAG>" }]',
    'difflogtest.config.ts': `import { defineConfig, LogReplacement } from 'difflogtest';
console.log('from the config');
const shout = (text: string) => text.replace('quiet', 'QUIET');
export default defineConfig({
  unittestLogsDir: 'golden',
  verbosity: { debug: true },
  enableLruCache: true,
  extraReplacements: [new LogReplacement({ name: 'order', pattern: /(?<=order )\\d+/, replacement: '<BY_CONFIG>' })],
  converters: { post: [shout] },
  exitCodes: { new: 7, fail: 9 },
});`,
  });
  const env = { CUBLAS_WORKSPACE_CONFIG: undefined };
  const first = await project.run(['--reporter', 'json'], { env });
  assert.equal(first.exitCode, 7, first.output);
  assert.equal((JSON.parse(first.stdout) as { exitCode: number }).exitCode, 7);
  const configured = project.read('golden/a/probe.txt');
  assert.match(configured, /\[DEBUG\] QUIET\n\[INFO\] order <BY_CONFIG> at <TIMESTAMP>\n/);
  assert.match(configured, /calls: 1,\n {2}cublas: true,\n {2}offset: 0,/);

  const flags = '--extra-replacements rules.json --keep timestamps --no-enable-lru-cache --no-cuda-deterministic';
  const second = await project.run([...flags.split(' '), '--default-seed', '1'], {
    env: { ...env, DIFFLOGTEST_TIMEZONE: 'Asia/Tokyo' },
  });
  assert.equal(second.exitCode, 9, second.output);
  const overruled = project.read('golden/a/probe.txt.new');
  assert.match(overruled, /order <BY_FLAG> at 2025-01-15 14:30:22\n/);
  assert.match(overruled, /calls: 2,\n {2}cublas: false,\n {2}offset: -540,/);
  assert.notEqual(/random: .*/.exec(overruled)?.[0], /random: .*/.exec(configured)?.[0]);
  assert.match(second.stdout, /^Rerun: npx difflogtest .*--default-seed 1 .*--timezone Asia\/Tokyo a.ts:probe$/m);
});
