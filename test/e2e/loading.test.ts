import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { createProject } from '../project.js';
import { CASES } from './loading-cases.js';

const packages = ['@node-rs/xxhash', 'esmock', 'mock-require', 'proxyquire', 'rewire', 'testdouble'];
const entryOf = (name: string) =>
  `cases/${name}/${Object.keys(CASES[name].files).find((file) => file.startsWith('main.'))}`;

test("packages, children and libraries that replace modules all load through the test's loader", async (t) => {
  const project = createProject(
    t,
    {
      'reference.js': `const main = await import('./' + process.argv[2]); console.log(JSON.stringify(await main.run())); process.exit();`,
      'node_modules/migrator/index.js': 'exports.migrate = (file) => require(file).up();',
      'migration.ts': `enum Step { First = 1 } export const up = () => String(Step.First);`,
      'set-up.ts': `import fs from 'node:fs'; import { migrate } from 'migrator';
        export default () => fs.writeFileSync('migrated.txt', migrate(import.meta.dirname + '/migration.ts'));`,
    },
    { packages },
  );
  for (const [name, { files, staysInThread }] of Object.entries(CASES)) {
    const register = (id: string, settings: string) =>
      `const ${id} = registerUnittest(${settings})(async () => fs.writeFileSync('${id}.json', JSON.stringify(await run())));`;
    project.write({
      ...Object.fromEntries(Object.entries(files).map(([file, text]) => [`cases/${name}/${file}`, text])),
      [`tests/${name}.ts`]: `import fs from 'node:fs'; import { registerUnittest } from 'difflogtest'; import { run } from '../${entryOf(name)}';
        ${register(name, '')} ${staysInThread ? register(`${name}InProcess`, `{ isolation: 'process' }`) : ''}`,
    });
  }
  const { byName } = await project.report(['--global-setup', 'set-up.ts']);

  await t.test('a package in globalSetup loads TypeScript', () => assert.equal(project.read('migrated.txt'), '1'));
  for (const [name, { gives, hasNoReference, staysInThread }] of Object.entries(CASES)) {
    await t.test(`the case ${name} gives what it should`, () => {
      assert.equal(byName[name].isolation, staysInThread ? 'thread' : 'process', byName[name].error);
      for (const id of staysInThread ? [name, `${name}InProcess`] : [name]) {
        assert.equal(byName[id].status, 'new', byName[id].error);
        assert.deepEqual(JSON.parse(project.read(`${id}.json`)), gives);
      }
      if (hasNoReference) return;
      const options = { cwd: project.root, env: project.env, encoding: 'utf8', stdio: 'pipe' } as const;
      assert.deepEqual(JSON.parse(execFileSync(process.execPath, ['reference.js', entryOf(name)], options)), gives);
    });
  }
});
