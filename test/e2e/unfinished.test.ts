import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IMPORTS, sectionsOf } from '../log-sections.js';
import { createProject } from '../project.js';

const SOURCE = `${IMPORTS}
const throws = registerUnittest()(() => {
  logger.info('before');
  throw new TypeError('broken');
});
const exits = registerUnittest()(() => { logger.info('before'); try { process.exit(0); } catch { return 1; } });
const spins = registerUnittest({}, { timeoutMinutes: 0.01 })(() => { logger.info('before'); for (;;); });
const waits = registerUnittest()(() => { logger.info('before'); return new Promise(() => {}); });
const rejects = registerUnittest()(async () => {
  logger.info('before');
  Promise.reject(new Error('unhandled'));
  await new Promise((done) => setTimeout(done, 10));
});
const fine = registerUnittest()(() => 1);
`;

for (const isolation of ['thread', 'process']) {
  test(`in a ${isolation}, a test that does not finish fails alone, with the lines that it had logged`, async (t) => {
    const project = createProject(t, { 'a.ts': SOURCE });
    const { byName, exitCode } = await project.report(['--isolation', isolation]);
    const reasons = { throws: 'threw', exits: 'crashed', spins: 'timeout', waits: 'timeout', rejects: 'threw' };
    for (const [name, reason] of Object.entries(reasons)) {
      assert.deepEqual([name, byName[name].reason, byName[name].isolation], [name, reason, isolation]);
      assert.equal(sectionsOf(project.read(`unittest_logs/a/${name}.txt.new`)).lines, '[INFO] before');
      assert.equal(project.exists(`unittest_logs/a/${name}.txt`), false);
    }
    assert.match(byName.throws.error, /TypeError.*broken.*\n +at .*a\.ts:6:9\)?$/s);
    assert.deepEqual([byName.fine.status, exitCode], ['new', 1]);
  });
}
