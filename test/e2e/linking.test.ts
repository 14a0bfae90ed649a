import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { readLog } from '../log-sections.js';
import { createProject, type Files } from '../project.js';

const REGISTER = `import { registerUnittest } from 'difflogtest';`;

/** Each is a project's own code and a package too, since only the first passes through esbuild. */
const MODULES: Files = {
  'package.json': '{ "type": "module" }',
  'seen.js': `export const seen = []; export function self() { return typeof this }
    export const attempt = (f) => { try { return f() } catch (error) { return error.name } }`,
  'slow.js': `import { seen } from './seen.js'; seen.push('start'); await 0; seen.push('slow')`,
  'quick.js': `import { seen } from './seen.js'; seen.push('quick')`,
  'left.js': 'export const twice = 1, x = 2',
  'right.js': `export const twice = 2; export { x } from './left.js'`,
  'both.js': `export * from './left.js'; export * from './right.js'`,
  'ambiguous.js': `import { twice } from './both.js'`,
  'missing.js': `import './loud.js'; import { unused } from './left.js'`,
  'loud.js': `import { seen } from './seen.js'; seen.push('too early')`,
  'nameless.js': `import './early.js'; export default /* ( */ async function* () {}`,
  'early.js': `import f from './nameless.js'; import { seen } from './seen.js'; seen.push(f.name)`,
  'arrow.js': 'export default (() => {})',
  'index.js': `import './slow.js'; import './quick.js'; import './nameless.js'; import arrow from './arrow.js'
    import { seen, self, attempt } from './seen.js'
    import * as both from './both.js'
    import {
      x
    } from './both.js'
    const before = 1
    self()
    const hidden = [((x) => x)(3), (() => { { var x = 4 } return x })(), ((a = x) => { var x; return a })(), { x }, { x: 5 }.x,
      (() => { try { throw 6 } catch (x) { return x } })(), (() => { for (const x of [7]) return x })(),
      (() => { x: for (;;) break x; switch (x) { case 2: let x = 8; return x } }).length, new (class { x = x })().x]
    // A package that fails to link is left to Node, in a process.
    const failure = (name) => import.meta.url.includes('installed') ? 'SyntaxError' : import(name).catch((error) => error.name)
    export const result = JSON.stringify([self\`\`, self?.(), typeof this, arrow.name, Object.keys(both), hidden,
      attempt(() => { x = 1 }), attempt(() => { ({ x } = {}) }), attempt(() => { both.added = 1 }), x,
      await failure('./ambiguous.js'), await failure('./missing.js'), seen])`,
};

test('modules are linked as Node links them', async (t) => {
  const project = createProject(t, {
    'a.js': `${REGISTER} const own = registerUnittest()(async () => (await import('./own/index.js')).result);
      const installed = registerUnittest()(async () => (await import('installed/index.js')).result);`,
  });
  for (const [file, text] of Object.entries(MODULES))
    project.write({ [`own/${file}`]: text, [`node_modules/installed/${file}`]: text });
  const { byName } = await project.report();
  const script = `import('./own/index.js').then(({ result }) => process.stdout.write(result))`;
  const inNode = execFileSync(process.execPath, ['-e', script], { cwd: project.root, encoding: 'utf8' });
  for (const name of ['own', 'installed']) {
    assert.deepEqual([byName[name].status, byName[name].isolation], ['new', 'thread'], byName[name].error);
    assert.equal(readLog(project, `a/${name}`).output.slice(1, -1), inNode);
  }
});

test('esModuleInterop and define give what the build would', async (t) => {
  const configs = {
    off: { module: 'commonjs', esModuleInterop: false },
    unset: { module: 'commonjs' },
    six: { module: 'commonjs' },
    node: { module: 'node16' },
  };
  const configOf = (version: string) =>
    JSON.stringify({ define: { VERSION: JSON.stringify(version), 'import.meta.env.DEV': true } });
  const project = createProject(t, {
    'package.json': '{}',
    'difflogtest.config.json': configOf('one'),
    'app.js': 'module.exports = () => VERSION;',
    'node_modules/typescript/package.json': '{ "version": "5.9.0" }',
    'six/node_modules/typescript/package.json': '{ "version": "6.0.0" }',
    'a.mts': `${REGISTER} import app from './app.js';
      const constants = registerUnittest()(() => [app(), import.meta.env.DEV, ((VERSION) => VERSION)(1)].join());`,
  });
  for (const [name, compilerOptions] of Object.entries(configs)) {
    project.write({
      [`${name}/tsconfig.json`]: JSON.stringify({ compilerOptions }),
      [`${name}/a.ts`]: `${REGISTER} import * as whole from '../app'; import first from '../app';
        const kinds = registerUnittest()(() => typeof whole + ' ' + typeof first);`,
    });
  }
  await project.run();
  assert.deepEqual(
    Object.keys(configs).map((name) => readLog(project, `${name}/a/kinds`).output),
    ['"function undefined"', '"function function"', '"object function"', '"object function"'],
  );
  assert.equal(readLog(project, 'a/constants').output, '"one,true,1"');

  project.git('add', '.');
  assert.equal((await project.run(['--changed'])).exitCode, 0);
  project.write({ 'difflogtest.config.json': configOf('two') });
  assert.match((await project.report(['--changed'])).byName.constants.diff ?? '', /two,true,1/);
  project.write({ 'difflogtest.config.json': '{ "define": { "VERSION": "1.2.3" } }' });
  assert.match((await project.run()).output, /define.*JSON text/);
});
