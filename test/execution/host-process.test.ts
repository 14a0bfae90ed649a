import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';

const SOURCE = `import { registerUnittest } from 'difflogtest';
  export const inherited = registerUnittest()(() => {
    const { timeZone, locale } = Intl.DateTimeFormat().resolvedOptions();
    throw new Error([timeZone, locale, process.env.MADE, process.umask().toString(8)].join(' '));
  });`;

test('a host that was started early is not used once the config has changed what it inherits', async (t) => {
  const project = createProject(t, { 'a.js': SOURCE });
  const seenAfter = async (code: string) => {
    project.write({ 'difflogtest.config.mjs': `${code}; export default {};` });
    return (await project.report()).byName.inherited?.error ?? '';
  };
  assert.match(await seenAfter('process.env.MADE = "late"'), /UTC en-US late /);
  if (process.platform !== 'win32') assert.match(await seenAfter('process.umask(0o057)'), / 57"/);
});
