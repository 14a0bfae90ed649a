import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { pino } from 'pino';
import { factFileName } from '../../src/features/facts/fact-file.js';
import { jsonLine } from '../../src/runtime/json-line.js';
import { checkout, createProject } from '../project.js';
import { BUNDLERS } from './bundlers.js';

test('the ES module, its CommonJS twin and a second copy work as one', (t) => {
  const project = createProject(t, {
    'main.js': `
      import assert from 'node:assert/strict';
      import { createRequire } from 'node:module';
      const require = createRequire(import.meta.url);
      const all = async (entry) => [
        await import('difflogtest' + entry), require('difflogtest' + entry), await import('copy' + entry), require('copy' + entry),
      ];
      const [mains, facts] = [await all(''), await all('/facts')];
      const rule = { name: 'a', pattern: 'a', replacement: 'b' };
      for (const one of mains) for (const other of mains) {
        assert.equal(one.getLogger(), other.getLogger());
        assert.ok(new one.LogReplacement(rule) instanceof other.LogReplacement);
        class Own extends one.LogReplacement {}
        assert.ok(new Own(rule) instanceof Own && new Own(rule) instanceof other.LogReplacement);
        assert.ok(!(new other.LogReplacement(rule) instanceof Own) && !(rule instanceof one.LogReplacement));
      }
      assert.ok(new mains[0].UnitTests() instanceof mains[3].UnitTests);
      assert.ok(new facts[1].RegressionError('') instanceof facts[2].RegressionError);
      class Cart { add(n) { return n + 1; } }
      facts[0].watch(Cart, 'add');
      facts[3].recording(() => new Cart().add(1));
      for (const [name, [esm, cjs]] of [['index', mains], ['facts', facts]]) {
        const web = await import('./node_modules/copy/dist/web/' + name + '.mjs');
        for (const build of [esm, web]) assert.deepEqual(Object.keys(build), Object.keys(cjs).sort());
      }`,
  });
  for (const name of ['package.json', 'dist/node', 'dist/web', 'dist/index.cjs', 'dist/facts.cjs']) {
    cpSync(path.join(checkout, name), path.join(project.root, 'node_modules/copy', name), { recursive: true });
  }
  execFileSync(process.execPath, ['main.js'], { cwd: project.root, env: project.env });
  assert.match(project.read(`facts/${factFileName('Cart')}`), /"add"/);
});

test('under test, code that was bundled for a browser logs as its source does', async (t) => {
  const test = (name: string, from: string) => `
    import { registerUnittest } from 'difflogtest';
    import { work } from '${from}';
    export const ${name} = registerUnittest()(() => work());`;
  const project = createProject(t, {
    'work.js': `
      import { getLogger, sample } from 'difflogtest';
      export function work() {
        getLogger().child({ id: 1 }).info(new Map([[1, 2]]), 'map');
        getLogger().table([{ a: 1 }]);
        getLogger().rule('end');
        sample('set', () => new Set([1]));
      }`,
    'entry.js': `import { work } from './work.js';\nglobalThis.work = work;`,
    'source.js': test('run', './work.js'),
    'bundled.js': test('run', './bundle.js'),
  });
  const { code } = await BUNDLERS.esbuild(path.join(project.root, 'entry.js'), 'browser');
  project.write({ 'bundle.js': `${code}\nexport const { work } = globalThis;` });
  // A process has made no logger before the test does.
  const { exitCode, output } = await project.run(['--isolation', 'process']);
  assert.equal(exitCode, 0, output);
  assert.match(project.read('unittest_logs/source/run.txt'), /\[SAMPLE\] set: Set \{/);
  assert.equal(project.read('unittest_logs/bundled/run.txt'), project.read('unittest_logs/source/run.txt'));
});

test('a JSON line is the one that pino writes', (t) => {
  t.mock.method(Date, 'now', () => 1_000);
  const request: Record<string, unknown> = { size: 1n, sent: new Date(0) };
  request.self = request;
  const err = Object.assign(new TypeError('outer', { cause: new Error('inner') }), { request, again: [request] });
  const lines: string[] = [];
  const logger = pino({}, { write: (line) => lines.push(line) });
  for (const fields of [
    {},
    { a: [1, { b: null }] },
    { id: 1, err },
    { err: 'text' },
    { err: new AggregateError([err]) },
  ]) {
    logger.warn(fields, 'a "line"\n%s');
    assert.deepEqual(JSON.parse(jsonLine(40, 'a "line"\n%s', fields)), JSON.parse(lines.pop() ?? ''));
  }
});
