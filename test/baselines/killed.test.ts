import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { checkout, createProject } from '../project.js';

const FOLDER = 'unittest_logs/a';
const COMMAND = path.join(checkout, 'bin/run-unittests.cjs');
const posixOnly = { skip: process.platform === 'win32' };

const log = (name: string) => `${FOLDER}/${name}.txt`;
const filler = (value: number) => String(value).repeat(20_000);
const source = (names: string[], value: number) =>
  [
    "import { registerUnittest } from 'difflogtest';",
    ...names.map((name) => `export const ${name} = registerUnittest({})(() => '${value}'.repeat(20_000));`),
  ].join('\n');

test('a run that is killed while it writes leaves each baseline whole, and the next run is right', async (t) => {
  const names = Array.from({ length: 20 }, (_, n) => [`staged${n}`, `disk${n}`, `fresh${n}`]).flat();
  const named = (kind: string) => names.filter((name) => name.startsWith(kind));
  const project = createProject(t, { 'a.ts': source(names, 1) });
  await project.run();
  project.git('add', ...named('staged').map(log));
  const index = project.git('ls-files', '--stage');
  const baseline = project.read(log('disk0'));
  const logOf = (value: number) => baseline.replace(filler(1), filler(value));

  // A moment is a count of changes in the folder, so that it falls among the writes on a machine of any speed.
  const moments = fc.sample(fc.noBias(fc.integer({ min: 1, max: 60 })), { seed: 3, numRuns: 4 });
  let previous = 1;
  let cutShort = 0;
  for (const [round, moment] of moments.entries()) {
    const value = [2, 3, 1][round % 3];
    for (const name of named('fresh')) project.remove(log(name));
    project.write({ 'a.ts': source(names, value) });

    let changes = 0;
    const run = project.start();
    const watcher = fs.watch(path.join(project.root, FOLDER), () => {
      if (++changes === moment) run.kill('SIGKILL');
    });
    run.stdout.resume();
    run.stderr.resume();
    await once(run, 'exit');
    watcher.close();

    const written = named('fresh').filter((name) => project.exists(log(name)));
    if (written.length < named('fresh').length) cutShort++;
    assert.equal(project.git('ls-files', '--stage'), index);
    for (const name of named('disk')) assert.ok(project.read(log(name)) === baseline, name);
    for (const name of written) assert.ok(project.read(log(name)) === logOf(value), name);
    const whole = [1, previous, value].map(logOf);
    for (const name of named('staged')) assert.ok(whole.includes(project.read(log(name))), name);

    const { byName, obsolete } = await project.report();
    for (const name of names) {
      const ifFresh = written.includes(name) ? 'passed' : 'new';
      const expected = name.startsWith('fresh') ? ifFresh : value === 1 ? 'passed' : 'differs';
      assert.equal(byName[name].reason ?? byName[name].status, expected, `${name}, killed at change ${moment}`);
    }
    assert.deepEqual(obsolete, []);
    const kept = fs.readdirSync(path.join(project.root, FOLDER)).filter((file) => file.endsWith('.orig'));
    assert.deepEqual(kept, []);
    assert.doesNotMatch(project.git('status', '--short', '-uall'), /\.(tmp|new)$/m);
    previous = value;
  }
  assert.ok(cutShort > 0, 'No run was killed before its last write.');
});

test('a write that the disk cuts short is exit 2 and harms no baseline', posixOnly, async (t) => {
  const project = createProject(t, { 'a.ts': source(['total'], 1) });
  await project.run();
  project.git('add', '.');
  const baseline = project.read(log('total'));
  project.write({ 'a.ts': source(['total'], 2) });

  const { status, stderr } = spawnSync('sh', ['-c', 'ulimit -f 8 && exec "$@"', 'sh', process.execPath, COMMAND], {
    cwd: project.root,
    env: project.env,
    encoding: 'utf8',
    timeout: 120_000,
  });
  assert.equal(status, 2, stderr);
  assert.match(stderr, /Cannot write .*total\.txt\.new.*ulimit -f/);
  assert.deepEqual(fs.readdirSync(path.join(project.root, FOLDER)), ['total.txt']);
  assert.ok(project.read(log('total')) === baseline);
  assert.equal((await project.report()).byName.total.reason, 'differs');
});

test(
  'in a read-only checkout an equal log passes, and a changed one is exit 2 with the cause',
  posixOnly,
  async (t) => {
    // Permissions do not bind root.
    const user = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;
    if (spawnSync(process.execPath, ['--check', COMMAND], user).status !== 0) {
      t.skip('an unprivileged user cannot read this checkout');
      return;
    }
    const project = createProject(t, { 'a.ts': source(['total'], 1) });
    await project.run();
    project.git('add', '.');
    const baseline = project.read(log('total'));
    if (user) execFileSync('chown', ['-hR', `${user.uid}:${user.gid}`, path.dirname(project.root)]);

    function runReadOnly() {
      execFileSync('chmod', ['-R', 'a-w', project.root]);
      const options = { ...user, cwd: project.root, env: project.env, encoding: 'utf8', timeout: 120_000 } as const;
      const result = spawnSync(process.execPath, [COMMAND, '--ci'], options);
      execFileSync('chmod', ['-R', 'u+w', project.root]);
      return result;
    }

    const equal = runReadOnly();
    assert.equal(equal.status, 0, equal.stdout + equal.stderr);
    project.write({ 'a.ts': source(['total'], 2) });
    const changed = runReadOnly();
    assert.equal(changed.status, 2, changed.stderr);
    assert.match(changed.stderr, /Cannot write .*total\.txt\.new.*permissions/);
    assert.ok(project.read(log('total')) === baseline);
  },
);
