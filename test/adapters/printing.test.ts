import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { sectionsOf } from '../log-sections.js';
import { createProject } from '../project.js';
import { HOSTS, runHost } from './hosts.js';

const BODY = `
class Money { #cents = 1; }
class User { password = 'hunter2'; toJSON() { return { name: 'Ann' }; } }
check('in depth', () => {
  fake();
  Promise.resolve().then(unfake);
  return [new Money(), new User(), Promise.resolve(2), new Response('body').body, new Set([3]).values()];
});`;

const EXPECTED =
  '[ Money { #cents: 1, }, User { name: "Ann", }, Promise { [resolved]: 2, }, ReadableStream [ "body", ], SetIterator [ 3, ], ]';

for (const host of HOSTS) {
  test(`under ${host.name}, a log shows private fields, toJSON and contents`, (t) => {
    const project = createProject(t, { [`a.test.${host.extension}`]: host.header + BODY }, { packages: host.packages });
    const { exitCode, output } = runHost(project, host);
    assert.equal(exitCode, 0, output);
    const files = readdirSync(path.join(project.root, 'unittest_logs'), { recursive: true, encoding: 'utf8' });
    const log = project.read(`unittest_logs/${files.find((file) => file.endsWith('.txt') && !file.startsWith('.'))}`);
    assert.equal(sectionsOf(log).output.replace(/\s+/g, ' '), EXPECTED);
  });
}
