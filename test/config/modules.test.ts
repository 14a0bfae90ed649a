import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';

test('a .cjs config names packages in setupFiles and globalSetup', async (t) => {
  const body = "() => Object.assign(document.createElement('p'), { title: process.env.SHOP }).outerHTML";
  const project = createProject(
    t,
    {
      'difflogtest.config.cjs': "module.exports = { setupFiles: ['global-jsdom/register'], globalSetup: 'shop/up' };",
      'node_modules/shop/package.json': '{ "exports": { "./up": { "import": "./up.mjs" } } }',
      'node_modules/shop/up.mjs': "export default () => { process.env.SHOP = 'open'; };",
      'a.js': `import { registerUnittest } from 'difflogtest';
        export const one = registerUnittest()(${body});
        export const two = registerUnittest({}, { isolation: 'process' })(${body});`,
    },
    { packages: ['global-jsdom', 'jsdom'] },
  );
  const { output } = await project.run();
  for (const name of ['one', 'two'])
    assert.match(project.read(`unittest_logs/a/${name}.txt`), /<p title="open"><\/p>/, output);
});

test('a .cts config is read, and a name that is no file or package is refused', async (t) => {
  const project = createProject(t, {
    'difflogtest.config.cts': "const name: string = 'absent/register';\nexport = { setupFiles: [name] };",
    'a.js': "import { registerUnittest } from 'difflogtest';\nexport const one = registerUnittest()(() => 1);",
  });
  const { exitCode, output } = await project.run();
  assert.match(output, /setupFiles names absent\/register, but there is no file .* No installed package/);
  assert.equal(exitCode, 2);
});
