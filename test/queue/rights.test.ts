import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { checkout } from '../project.js';
import { createCluster, exits, HEAD, launch, needsRedis } from './cluster.js';

const manual = fs.readFileSync(path.join(checkout, 'docs/reference/limits.md'), 'utf8');
const RIGHTS = /^ACL SETUSER ci (.+)$/m.exec(manual)?.[1]?.split(' ') ?? [];

test("a user with the manual's rights can run a queue, and one with less is told at once", needsRedis, async (t) => {
  const files = { 'a.js': `${HEAD}export const one = registerUnittest({})(() => 1);` };
  const { project, redis, server } = await createCluster(t, files);
  const allow = (...changes: string[]) => redis.call('ACL', 'SETUSER', 'ci', 'reset', ...RIGHTS, ...changes);
  const flags = ['--queue', `redis://ci:password@127.0.0.1:${server.port}/1`];
  const start = (id: string, ...command: string[]) => launch(project, [...command, ...flags, '--run-id', id]);

  await allow();
  await Promise.all([exits(start('allowed', 'worker'), 0), exits(start('allowed'), 0, /1 new/)]);
  assert.deepEqual(await redis.call('ACL', 'LOG'), []);

  await allow('-bzpopmin');
  await exits(start('denied'), 2, /NOPERM.*'bzpopmin'.*limits\.md/);
  await allow('-info');
  await exits(start('denied', 'worker'), 2, /cannot be used \(NOPERM.*'info'/);

  // Only the script with which a worker takes a job needs this one.
  await allow('-rpoplpush');
  start('script');
  await exits(start('script', 'worker'), 2, /cannot be used \(.*(can't run this command|rpoplpush).*limits\.md/);
});
