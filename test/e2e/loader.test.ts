import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { readLog } from '../log-sections.js';
import { createProject } from '../project.js';
import { BROKEN, CASES } from './loader-cases.js';

const REGISTER = `import { registerUnittest } from 'difflogtest';`;
const entryOf = (name: string) =>
  `cases/${name}/${Object.keys(CASES[name].files).find((file) => file.startsWith('main.'))}`;

test('modules load as they do under tsx, in a thread and in a process', async (t) => {
  const names = Object.keys(CASES);
  const project = createProject(t, {
    'tsconfig.json': '{ "extends": "./config/middle.json" }',
    'config/middle.json': '{ "extends": "./base", /* a comment */ }',
    'config/base.json': '{ "compilerOptions": { "target": "es2022", "paths": { "@cases/*": ["../cases/*"] } } }',
    'broken/fine.ts': 'export const fine = 1;',
    'reference.mjs': `const results = {};
      for (const [name, entry] of ${JSON.stringify(names.filter((name) => !CASES[name].gives).map((name) => [name, entryOf(name)]))}) {
        results[name] = await import('./' + entry).then((main) => (main.run ?? main.default.run)()).catch((error) => 'tsx: ' + error);
      }
      console.log(JSON.stringify(results));`,
  });
  for (const [name, { files }] of Object.entries(CASES)) {
    project.write(Object.fromEntries(Object.entries(files).map(([file, text]) => [`cases/${name}/${file}`, text])));
    project.write({
      [`tests/${name}.ts`]: `${REGISTER} import { run } from '../${entryOf(name)}';
        const ${name} = registerUnittest()(async () => JSON.stringify(await run()));`,
    });
  }
  for (const [name, [source]] of Object.entries(BROKEN)) {
    project.write({
      [`broken/${name}.ts`]: source,
      [`tests/${name}.ts`]: `${REGISTER} import '../broken/${name}'; const ${name} = registerUnittest()(() => 1);`,
    });
  }

  const inThread = await project.report();
  const inProcess = await project.report(['--isolation', 'process']);
  const options = { cwd: project.root, env: project.env, encoding: 'utf8' } as const;
  const underTsx = JSON.parse(
    execFileSync(process.execPath, ['--import', import.meta.resolve('tsx'), 'reference.mjs'], options),
  );

  for (const name of names) {
    await t.test(`the case ${name} gives what it should`, () => {
      const { status, isolation, error } = inThread.byName[name];
      assert.deepEqual([status, isolation], ['new', 'thread'], error);
      const { output } = readLog(project, `tests/${name}/${name}`);
      assert.equal(output.replace(/^["']|["']$/g, ''), JSON.stringify(CASES[name].gives ?? underTsx[name]));
      const again = inProcess.byName[name];
      assert.equal(again.status, 'passed', again.error ?? again.diff);
    });
  }
  for (const [name, [, message]] of Object.entries(BROKEN)) {
    await t.test(`the broken import ${name} fails its test, and says where`, () => {
      for (const { byName } of [inThread, inProcess]) {
        assert.equal(byName[name].reason, 'load');
        assert.match(byName[name].error ?? '', message);
      }
    });
  }
});
