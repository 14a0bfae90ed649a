import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { lockfileDifferences } from '../../src/baselines/environment-packages.js';
import { currentEnvironment, readEnvironment } from '../../src/baselines/environment.js';
import { createProject } from '../project.js';

const RECORD = 'unittest_logs/environment.json';
const json = JSON.stringify;
const source = (values: Record<string, number>) => ({
  'a.ts': `import { registerUnittest } from 'difflogtest';\n${Object.entries(values)
    .map(([name, value]) => `const ${name} = registerUnittest()(() => ${value});\n`)
    .join('')}`,
});
const installed = (name: string, version: string) => ({ [`node_modules/${name}/package.json`]: json({ version }) });

test('a failure says how the machine differs from the record, which only an unfiltered --update renews', async (t) => {
  const project = createProject(t, {
    ...source({ one: 1 }),
    'package.json': json({ type: 'module', dependencies: { zed: '1', local: 'file:/home/ann/local' } }),
    ...installed('zed', '1.0.0'),
    ...installed('local', '0.1.0'),
  });
  assert.ok(!('environment' in (await project.report())));
  const text = project.read(RECORD);
  const { node, v8, icu, tz } = process.versions;
  const { arch, platform } = process;
  const record = { arch, dependencies: { local: '0.1.0', zed: '1.0.0' }, icu, node, platform, tz, v8, version: 1 };
  assert.equal(text, `${json(record, null, 2)}\n`);
  await project.run(['accept']);
  assert.equal(project.git('show', `:${RECORD}`), text);

  project.write(source({ one: 2 }));
  const { stdout: onSameMachine } = await project.run();
  assert.match(onSameMachine, /^1 failed|, 1 failed/m);
  assert.doesNotMatch(onSameMachine, /machine/);

  project.write({
    [RECORD]: Buffer.from(`\ufeff${json({ ...record, node: '18.0.0' }, null, 2).replaceAll('\n', '\r\n')}`, 'utf16le'),
    ...installed('zed', '2.0.0'),
    ...installed('zed/node_modules/deep', '3.1.0'),
    'package-lock.json': json({
      packages: {
        'node_modules/zed': { version: '2.0.0' },
        'node_modules/zed/node_modules/deep': { version: '3.0.0' },
        'node_modules/for-macs': { version: '1.0.0', optional: true },
      },
    }),
  });
  const reporters = ['default', 'github', 'json=r.json', 'junit=r.xml'].flatMap((name) => ['--reporter', name]);
  const { stdout } = await project.run(reporters);
  const differences = [`Node 18.0.0 → ${node}`, 'zed 1.0.0 → 2.0.0'];
  const lockfile = ['deep 3.0.0 → 3.1.0 (in node_modules/zed)'];
  const report = JSON.parse(project.read('r.json')) as { environment: unknown; obsolete: unknown };
  assert.deepEqual([report.environment, report.obsolete], [{ recorded: true, differences, lockfile }, []]);
  for (const line of [...differences, ...lockfile]) {
    assert.ok(stdout.includes(`        ${line}\n`) && project.read('r.xml').includes(line), line);
  }
  assert.match(stdout, /^::notice title=Environment::.*zed 1\.0\.0 → 2\.0\.0$/m);

  assert.ok(!(await project.run(['-u', 'a.ts:one'])).changed.includes(RECORD));
  assert.equal(project.git('show', `:${RECORD}`), text);
  await project.run(['-u']);
  assert.equal(project.git('show', `:${RECORD}`), text.replace('"1.0.0"', '"2.0.0"'));
});

test('only the first baselines bring a record, and an unusable one is kept and warned of', async (t) => {
  const project = createProject(t, source({ one: 1 }));
  await project.run(['--ci']);
  assert.ok(!project.exists(RECORD));
  await project.run(['accept']);
  assert.equal(project.git('ls-files', RECORD), `${RECORD}\n`);

  project.git('rm', '-f', RECORD);
  project.write(source({ one: 1, two: 2 }));
  assert.deepEqual((await project.run()).changed, ['unittest_logs/a/two.txt']);

  const conflict = '<<<<<<< ours\n{}\n=======\n{}\n>>>>>>> theirs\n';
  project.write({ [RECORD]: conflict, ...source({ one: 10, two: 2, three: 3 }) });
  const { exitCode, warnings } = await project.report();
  assert.equal(exitCode, 1);
  assert.match(warnings.join('\n'), /environment\.json has a merge conflict/);
  await project.run(['accept']);
  assert.deepEqual([project.read(RECORD), project.git('ls-files', RECORD)], [conflict, '']);
  await project.run(['-u']);
  assert.match(project.git('show', `:${RECORD}`), /"version": 1/);

  for (const [content, problem] of [
    ['{"version": 2}', 'was written by a newer difflogtest'],
    ...['', '{', 'null', '{"version": 1}'].map((damaged) => [damaged, 'is damaged'] as const),
  ] as const) {
    project.write({ [RECORD]: content });
    assert.deepEqual(readEnvironment(path.join(project.root, 'unittest_logs')), { state: 'unusable', problem });
  }
});

test("a workspace's packages are found where they are hoisted or linked, and checked by the lock file above", (t) => {
  const project = createProject(t, {
    'app/package.json': json({ dependencies: { hoisted: '1', near: '2', absent: '1' }, devDependencies: { pn: '3' } }),
    'app/node_modules/near/package.json': json({ version: '2.0.0' }),
    'other/package.json': '{}',
    ...installed('hoisted', '1.0.0'),
    ...installed('near', '1.0.0'),
    ...installed('.pnpm/pn@3.0.0/node_modules/pn', '3.0.0'),
    'package-lock.json': json({ packages: { app: {}, 'node_modules/absent': { version: '1.0.0' } } }),
  });
  const at = (file: string) => path.join(project.root, file);
  fs.symlinkSync(at('node_modules/.pnpm/pn@3.0.0/node_modules/pn'), at('app/node_modules/pn'), 'junction');
  assert.deepEqual(currentEnvironment(at('app')).dependencies, { hoisted: '1.0.0', near: '2.0.0', pn: '3.0.0' });
  assert.deepEqual(lockfileDifferences(at('app')).differences, ['absent 1.0.0 → not installed']);
  assert.deepEqual(lockfileDifferences(at('other')).differences, []);

  project.write({ 'package-lock.json': json({ lockfileVersion: 1, dependencies: { near: { version: '1.1.0' } } }) });
  assert.deepEqual(lockfileDifferences(project.root).differences, ['near 1.1.0 → 1.0.0']);
});
