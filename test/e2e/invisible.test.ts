import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { builtinModules } from 'node:module';
import { test } from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import { createProject } from '../project.js';
import { SURVEY } from './invisible-survey.js';

/** A test that imports one of these moves to a process. */
const PROCESS_ONLY = /^(?:cluster|inspector|module|trace_events|wasi)/;
/** Loading `domain`, as `repl` does, changes every emitter. */
const ALL = builtinModules.filter((id) => !/^(?:_|node:|sys$|domain$|repl$)/.test(id));
const IDS = { process: ALL, thread: ALL.filter((id) => !PROCESS_ONLY.test(id)) };

/** What has to differ from plain Node. */
const DEPARTURES: [path: RegExp, reason: string, only?: 'thread'][] = [
  [/^process\.std(?:in|out|err)$|console\._std(?:out|err)$/, 'output is captured, and there is no input'],
  [/^globalThis\.Error\.prepareStackTrace$/, 'traces are mapped to the source'],
  [/^globalThis\.Symbol\(difflogtest\)$/, 'every copy of the package finds the running test there'],
  [/^crypto\.(?:Hash|Hmac)\.prototype\.push$/, 'inherited under Node; it notes the digest of a stream'],
  [/^process\.mainModule$/, 'the worker is CommonJS, and the plain program is not'],
  [/^module\./, "it leads to the runner's loader"],
  [/^vm\.(?:SourceText|Synthetic)?Module\b/, 'the flag that shows import() in evaluated text adds them'],
  [/^process\._(?:debug|fatalException|st\w+Profiler)/, "Node's internals of a main thread", 'thread'],
  [/^process\.(?:abort|chdir|initgroups|setgroups|sete?[gu]id)$/, 'a call moves the test to a process', 'thread'],
  [/^process\.(?:cwd|setUncaughtExceptionCaptureCallback)$/, "Node's own has another name there", 'thread'],
];

const isAllowed = (path: string, isolation: string) =>
  DEPARTURES.some(([pattern, , only = isolation]) => pattern.test(path) && only === isolation);

interface Seen {
  facts: Record<string, string>;
  uses: unknown;
}

const look = (name: string, ids: string[]) =>
  `fs.writeFileSync('${name}.json', JSON.stringify({ facts: s.survey(${JSON.stringify(ids)}), uses: await s.uses() }))`;

test('the globals and built-in modules look and behave as under plain Node', async (t) => {
  const head = "import fs from 'node:fs';\nimport s from './survey.cjs';\n";
  const register = (name: string, isolation: keyof typeof IDS) =>
    `export const ${name} = registerUnittest({}, { isolation: '${isolation}' })(async () => ${look(name, IDS[isolation])});`;
  const project = createProject(t, {
    'survey.cjs': SURVEY,
    'plain.mjs': `${head}${look('plain', ALL)};`,
    'a.js': `${head}import { registerUnittest } from 'difflogtest';
      ${register('first', 'thread')}\n${register('second', 'thread')}\n${register('alone', 'process')}`,
  });
  execFileSync(process.execPath, ['plain.mjs'], { cwd: project.root, env: project.env, stdio: 'pipe' });
  const { tests } = await project.report(['--workers', '1']);
  assert.deepEqual(
    tests.map(({ isolation, error }) => error ?? isolation),
    ['thread', 'thread', 'process'],
  );

  const plain = JSON.parse(project.read('plain.json')) as Seen;
  const differences = new Set<string>();
  for (const { name, isolation } of tests) {
    const { facts, uses } = JSON.parse(project.read(`${name}.json`)) as Seen;
    assert.ok(Object.keys(facts).length > 5000);
    for (const path of Object.keys({ ...plain.facts, ...facts })) {
      if (isolation === 'thread' && PROCESS_ONLY.test(path)) continue;
      if (facts[path] === plain.facts[path] || isAllowed(path, isolation)) continue;
      differences.add(`${isolation} ${path}: ${plain.facts[path]} → ${facts[path]}`);
    }
    if (!isDeepStrictEqual(uses, plain.uses)) differences.add(`${name}: ${JSON.stringify([plain.uses, uses])}`);
  }
  assert.equal(differences.size, 0, [...differences].join('\n'));
});
