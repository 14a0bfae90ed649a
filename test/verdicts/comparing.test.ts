import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';

const HEAD = "import { getLogger, registerUnittest } from 'difflogtest';\nconst logger = getLogger();\n";
const UUID = '123e4567-e89b-12d3-a456-426614174000';

test('tolerance and ignoreLineEndings pass close logs, keep their baselines, and explain the rest', async (t) => {
  const source = (near: number, far: number, end: string) => `${HEAD}
export const close = registerUnittest({})(() => ${near});
export const exact = registerUnittest({}, { tolerance: 0 })(() => ${near});
export const loose = registerUnittest({}, { tolerance: { absolute: 1 } })(() => ${far});
export const far = registerUnittest({})(() => { logger.info('near ${near}'); logger.info('far ${far}'); });
export const lines = registerUnittest({})(() => { const text = 'a${end}${end}b'; logger.info(text); return text; });`;
  const project = createProject(t, { 'a.ts': source(1, 2.5, '\\n') });
  await project.run();
  project.git('add', '.');
  project.write({ 'a.ts': source(1.0000001, 2.75, ' \\r\\n') });
  const flags = ['--tolerance', '0.001', '--ignore-line-endings'];

  const { tests, byName } = await project.report(flags);
  const failed = tests.filter(({ status }) => status !== 'passed').map(({ name }) => name);
  assert.deepEqual(failed.sort(), ['exact', 'far']);
  const error = 'Outside the tolerance (relative 0.001):\n  line 5: 2.5 became 2.75, 0.25 apart (relative 0.0909)';
  assert.equal(byName.far?.error, error);
  assert.deepEqual(byName.far.diff?.match(/^[+-].*/gm), ['- [INFO] far 2.5', '+ [INFO] far 2.75']);
  const { output } = await project.run(flags);
  assert.match(output, /2\.5 became 2\.75/);
  assert.match(output, /\+ \[INFO\] far 2\.75/);

  const { changed } = await project.run([...flags, '-u']);
  assert.doesNotMatch(changed.join(), /close|loose|lines/);
  assert.match(project.read('unittest_logs/a/close.txt'), /\n1\n$/);
  assert.equal((await project.report()).byName.lines?.status, 'failed');
});

test('a new or changed log with a credential draws a warning that does not repeat it', async (t) => {
  const source = (fill: string) => `${HEAD}export const key = registerUnittest({})(() => 'ghp_${fill.repeat(36)}');`;
  const project = createProject(t, {});
  for (const [fill, flags] of Object.entries({ a: [], b: [], c: ['-u'] })) {
    project.write({ 'a.ts': source(fill) });
    const warnings = (await project.report(flags)).warnings.join('\n');
    assert.match(warnings, /a\.ts:key seems to hold a credential \(line 8: api_keys\).*'secrets'/);
    assert.doesNotMatch(warnings, /ghp_/);
  }
  assert.doesNotMatch((await project.report(['-u', '--extra-replacements', 'secrets'])).warnings.join(), /credential/);
  assert.match(project.read('unittest_logs/a/key.txt'), /\n"<SECRET>"\n$/);
});

test('rule sets, numbered, keep, converters, serializers and sortKeys shape a log', async (t) => {
  const project = createProject(t, {
    'difflogtest.config.js': `export default {
  extraReplacements: ['durations', 'ports', 'spaces', { name: 'o', pattern: /ord_\\w+/, replacement: '<O>', numbered: true }],
  keep: ['uuid_hash'],
  converters: { pre: [(text) => text.replace('FIRST', 'ord_b')], post: [(text) => text.replace('<PORT>', 'P')] },
  serializers: [{ test: (value) => value?.cents > 0, print: (value) => 'Money(' + value.cents + ')' }],
  sortKeys: true,
};`,
    'a.ts': `${HEAD}export const all = registerUnittest({}, { keep: ['timestamps'] })(() => {
  logger.info('FIRST ord_a ord_b 12ms localhost:45678 3\\u202fPM ${UUID} 2025-01-15 14:30:22');
  return { z: { cents: 5 }, a: 'ord_a' };
});`,
  });
  assert.equal((await project.run()).exitCode, 0);
  const log = project.read('unittest_logs/a/all.txt');
  assert.ok(log.includes(`] <O_1> <O_2> <O_1> <DURATION> localhost:P 3 PM ${UUID} 2025-01-15 14:30:22\n`), log);
  assert.ok(log.endsWith('{\n  a: "<O_2>",\n  z: Money(5),\n}\n'), log);
});
