import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import type { RunEvent } from '../../src/model/events.js';
import { ownCommand } from '../../src/model/own-command.js';
import type { Test } from '../../src/model/test.js';
import { nameSlowTests } from '../../src/run/slow-tests.js';
import { IMPORTS } from '../log-sections.js';
import { createProject } from '../project.js';
import { needsTerminal, startInTerminal } from '../terminal.js';

const source = (bodies: Record<string, string>) =>
  [
    IMPORTS,
    ...Object.entries(bodies).map(([name, body]) => `const ${name} = registerUnittest()(async () => { ${body} });`),
  ].join('\n');

test('hints go through the package manager that started the run', () => {
  const agents = ['npm/10.8.2 node/v20', 'pnpm/9.1.0 npm/? node/v20', 'yarn/4.1.0 npm/?', 'bun/1.2.0 npm/?', ''];
  assert.deepEqual(
    agents.map((agent) => ownCommand('prune', agent)),
    ['npx', 'pnpm exec', 'yarn', 'bunx', 'npx'].map((launcher) => `${launcher} difflogtest prune`),
  );
});

test('a test is named after ten seconds, and then once a minute', async (t) => {
  t.mock.timers.enable({ apis: ['setInterval'] });
  const events: RunEvent[] = [];
  const slow = { id: 'a.ts:slow' } as Test;
  let ms = 0;
  const stop = nameSlowTests({ running: () => Promise.resolve([{ test: slow, ms }]) }, (event) => events.push(event));
  for (ms of [9999, 10_000, 11_000, 59_000, 60_500, 61_500]) {
    t.mock.timers.tick(1000);
    await setImmediate();
  }
  stop();
  assert.deepEqual(
    events,
    [10_000, 60_500].map((ms) => ({ type: 'slow', title: 'a.ts:slow', ms })),
  );
});

test('from new logs to a failure and its update', async (t) => {
  const many = Object.fromEntries(Array.from({ length: 11 }, (_, at) => [`n${at}`, `return ${at};`]));
  const long = 'for (let n = 1; n <= 50; n++) getLogger().info(`row ${n}`); return 7;';
  const project = createProject(t, {
    'csv.ts': source({ parse: long, parseAll: 'return 1;' }),
    'many.ts': source(many),
  });
  const first = await project.run(['--workers', '1']);
  assert.match(
    first.stdout,
    /wrote unittest_logs\/csv\/parse.txt\n +\[INFO\] row 1\n[^]*41 more lines[^]*row 50\n +Output: 7\n/,
  );
  assert.equal(first.stdout.match(/^ +wrote /gm)?.length, 10);
  assert.match(first.stdout, /3 more new logs not shown/);
  project.git('add', '.');

  project.write({ 'csv.ts': source({ parse: `throw new Error('no');`, parseAll: 'return 2;' }) });
  const { stdout } = await project.run(['CSV'], { env: { npm_config_user_agent: 'pnpm/9.1.0' } });
  assert.match(stdout, /^2 failed in/m);
  assert.match(stdout, /@@\n +- 1\n +\+ 2\n.*: pnpm exec difflogtest reject csv.ts:parseAll\n\n/);
  assert.match(stdout, /throws: true \}\)\n\n/);
  assert.doesNotMatch(first.stdout + stdout, /# ---/);

  assert.match(
    (await project.run(['-u', '-t', 'All$|^n1$'])).stdout,
    /^UPD {3}csv.ts:parseAll[^]*^1 passed, 1 updated in/m,
  );
  const bad = await project.run(['-t', '(']);
  assert.deepEqual([bad.exitCode, bad.changed], [2, []]);
  assert.match(bad.stderr, /-t takes a regular expression/);
  assert.match(
    (await project.run(['--help'])).stdout,
    /\nCommands:\n[^]*\nEvery day:\n[^]*-w, --watch[^]*\nHow tests run:\n/,
  );
});

test('a conflict ends with review, which settles it, and a mistyped command gets the right one', async (t) => {
  const project = createProject(t, { 'a.ts': source({ one: 'return 1;' }) });
  await project.run(['-u']);
  const log = 'unittest_logs/a/one.txt';
  const commit = (value: string) => {
    project.write({ [log]: project.read(log).replace(/\d\n$/, `${value}\n`) });
    project.git('add', '.');
    project.git('commit', '-m', value);
  };
  commit('2');
  project.git('checkout', '-b', 'other');
  commit('3');
  project.git('checkout', 'main');
  commit('4');
  assert.throws(() => project.git('merge', 'other'));
  assert.match((await project.run()).stdout, /merge conflict[^]*: npx difflogtest review a.ts:one\n\n/);
  await project.run(['review', 'a.ts:one'], { input: 'a\n' });
  assert.match(project.git('show', `:${log}`), /\n1\n$/);
  assert.match((await project.run(['acept'])).stderr, /^Did you mean: npx difflogtest accept$/m);
});

test('an interrupt names the test that was running, and not those that were done or queued', async (t) => {
  const stuck = `console.log('started'); for (;;);`;
  const project = createProject(t, { 'a.ts': source({ done: 'return 1;', stuck, queued: 'return 1;' }) });
  const child = project.start(['--tee', '--workers', '1']);
  let stdout = '';
  child.stdout.on('data', (text: string) => {
    if ((stdout += text).includes('started') && !child.killed) child.kill('SIGINT');
  });
  await once(child, 'close');
  assert.equal(child.exitCode, 130);
  assert.match(stdout, /\nStill running:\n {2}a.ts:stuck\n$/);
});

test('--ui serves the page beside a watch that clears, helps and accepts', needsTerminal, async (t) => {
  const project = createProject(t, { 'a.ts': source({ one: 'return 1;' }), 'b.ts': source({ two: 'return 2;' }) });
  const opener = path.join(project.home, 'xdg-open');
  fs.writeFileSync(opener, '#!/bin/sh\necho "$@" >> "$HOME/opened"\n', { mode: 0o755 });
  const terminal = startInTerminal(project, ['--ui'], { BROWSER: '', PATH: `${project.home}:${process.env.PATH}` });
  t.after(terminal.stop);
  const round = () => terminal.waitFor(/q quit/);
  const [url = ''] = /http:\/\/127\.0\.0\.1:\S+/.exec(await round()) ?? [];
  assert.ok((await fetch(url, { redirect: 'manual' })).status < 400);
  terminal.type('u');
  await round();
  assert.match(project.git('show', ':unittest_logs/a/one.txt'), /\n1\n$/);

  project.write({ 'a.ts': source({ one: 'return 5;' }) });
  await round();
  project.write({ 'b.ts': source({ two: 'return 1 + 1;' }) });
  assert.match(await round(), /PASS {2}b.ts:two[^]*1 failing\n {2}a.ts:one\n/);
  terminal.type('h');
  await terminal.waitFor(/Keys:[^]*accept their logs[^]*q {2}quit/);
  terminal.type('u');
  assert.match(await round(), /1 updated[^]*none failing/);
  assert.match(project.git('show', ':unittest_logs/a/one.txt'), /\n5\n$/);
  assert.equal(terminal.raw().split('\x1b[2J').length - 1, 5);

  const lead = project.read('../home/opened').trim();
  assert.doesNotMatch(lead, /token|\n/);
  assert.ok(project.read(lead).includes(`content="0;url=${url}"`));
  assert.equal(fs.statSync(lead).mode & 0o077, 0);
  const shellAt = async (address: string) =>
    (await fetch(address, { headers: { 'sec-fetch-site': 'cross-site' } })).text();
  assert.match(await shellAt(url), /name="pad"/);
  assert.doesNotMatch(await shellAt(`${url}0`), /name="pad"/);
  terminal.type('q');
  assert.equal(await terminal.exited, 0);
  assert.equal(project.exists(lead), false);
});
