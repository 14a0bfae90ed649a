import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IMPORTS, readLog } from '../log-sections.js';
import { createProject } from '../project.js';

test('under --bail no test starts after a failure, and globalSetup wraps the run', async (t) => {
  const project = createProject(t, {
    'setup.ts': `import fs from 'node:fs';
      export default async () => {
        process.env.DATABASE = 'ready';
        fs.appendFileSync('steps', 'up ');
        return () => fs.appendFileSync('steps', 'down');
      };`,
    'a.ts': `${IMPORTS} import fs from 'node:fs';
      const first = registerUnittest()(() => { fs.appendFileSync('steps', 'test '); return process.env.DATABASE; });
      const second = registerUnittest()(() => { throw new Error('no'); });
      const third = registerUnittest()(() => fs.appendFileSync('steps', 'late '));`,
  });
  const { tests, exitCode } = await project.report(['--bail', '--workers', '1', '--global-setup', 'setup.ts']);
  assert.deepEqual([exitCode, ...tests.map(({ status, reason }) => reason ?? status)], [1, 'new', 'threw', 'bail']);
  assert.equal(project.read('steps'), 'up test down');
  assert.equal(readLog(project, 'a/first').output, '"ready"');

  project.write({ 'setup.ts': `export default () => { throw new Error('no database'); };` });
  const refused = await project.run(['--global-setup', 'setup.ts']);
  assert.deepEqual([refused.exitCode, refused.changed], [2, []]);
  assert.match(refused.stderr, /globalSetup setup\.ts failed: no database/);
});

test('--tee shows output while the test still runs', async (t) => {
  const project = createProject(t, {
    'a.ts': `${IMPORTS} import fs from 'node:fs';
      const waits = registerUnittest({}, { timeoutMinutes: 1 })(async () => {
        console.log('halfway');
        while (!fs.existsSync('seen')) await new Promise((done) => setTimeout(done, 10));
      });`,
  });
  const child = project.start(['--tee']);
  child.stdout.on('data', (text) => text.includes('halfway') && project.write({ seen: '' }));
  assert.equal(await new Promise((resolve) => child.on('close', resolve)), 0);
});

test("the user's own modules cannot end a run as a success, nor a report replace a source", async (t) => {
  const project = createProject(t, {
    'a.ts': `${IMPORTS} const fine = registerUnittest()(() => 1);`,
    'exits.ts': 'export default () => process.exit(0);',
    'waits.ts': 'export default () => new Promise(() => {});',
  });
  for (const [args, message] of [
    [['--global-setup', 'exits.ts'], /globalSetup .* called process\.exit/],
    [['--global-setup', 'waits.ts'], /globalSetup .* never settles/],
    [['--reporter', 'junit=a.ts'], /Cannot write the report a\.ts/],
  ]) {
    const { exitCode, stderr, changed } = await project.run(args);
    assert.deepEqual([exitCode, changed], [2, []]);
    assert.match(stderr, message);
  }
});

test('a misspelt or renamed import is an error, and makes no baseline obsolete', async (t) => {
  const using = (name, from) => `import { ${name} as register } from '${from}'; const a = register()(() => 1);`;
  const project = createProject(t, {
    'typo.ts': using('registerUnittest', 'difflogtest'),
    'z.ts': using('registerUnittest', 'difflogtest'),
  });
  await project.run(['-u']);
  project.write({
    'typo.ts': using('registerUnitTest', 'difflogtest'),
    'own.ts': `export { registerUnittest as reg } from 'difflogtest';`,
    'z.ts': using('reg', './own.js'),
  });
  const { tests, obsolete } = await project.report();
  assert.deepEqual([tests.map(({ id }) => id), obsolete], [['own.ts:1', 'typo.ts:1'], []]);
  assert.match(tests[1].error, /no export registerUnitTest/);
});
