import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IMPORTS, readLog } from '../log-sections.js';
import { createProject } from '../project.js';

const SOURCE = `${IMPORTS}
const nested = (depth) => { let value = 1; while (depth--) value = [value]; return value; };
const endless = registerUnittest()(() => { for (;;) try { logger.info('x'.repeat(999)); } catch {} });
const shortLines = registerUnittest()(() => { for (;;) logger.info(''); });
const yields = registerUnittest()(function* () { for (;;) yield 'x'.repeat(999); });
const returned = registerUnittest()(() => 'x'.repeat(2 ** 22));
const inBytes = registerUnittest()(() => '€'.repeat(2 ** 20 + 9));
const doubling = registerUnittest()(() => { let value = 1; for (let i = 0; i < 60; i++) value = [value, value]; return value; });
const deep = registerUnittest()(() => nested(1001));
const deepLogged = registerUnittest({}, { throws: true })(() => logger.info(nested(100000)));
const deepEnough = registerUnittest()(() => nested(1000));
const deepMaps = registerUnittest()(() => { let value = 1; for (let i = 0; i < 1000; i++) value = new Map([[1, value]]); return value; });
const largeEnough = registerUnittest()(() => 'x'.repeat(3 * 2 ** 20 - 1000));
const noisy = registerUnittest()(() => { for (let i = 0; i < 40; i++) console.log('x'.repeat(2 ** 20)); });
`;

for (const isolation of ['thread', 'process']) {
  test(`in a ${isolation}, a test past a limit fails and names it, and one below is kept whole`, async (t) => {
    const project = createProject(t, { 'a.js': SOURCE });
    const { byName, summary } = await project.report(['--isolation', isolation, '--max-log-mib', '3']);
    for (const name of ['endless', 'shortLines', 'yields', 'returned', 'inBytes', 'doubling', 'deep', 'deepLogged']) {
      assert.deepEqual([name, byName[name].reason, byName[name].isolation], [name, 'limit', isolation]);
      assert.match(byName[name].error, name.startsWith('deep') ? /1,000 levels/ : /maxLogMib/);
      assert.equal(project.exists(`unittest_logs/a/${name}.txt`), false);
    }
    assert.equal(summary.new, 4);
    assert.equal(readLog(project, 'a/largeEnough').output.length, 3 * 2 ** 20 - 998);
    assert.equal(readLog(project, 'a/deepEnough').output.split('\n').length, 2001);
  });
}
