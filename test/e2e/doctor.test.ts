import assert from 'node:assert/strict';
import { mkdirSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { createProject, type Project, type RunOptions } from '../project.js';

const HEAD = `import os from 'node:os';
import fs from 'node:fs';
import crypto from 'node:crypto';
import { registerUnittest } from 'difflogtest';
`;

/** Each value is a test's expression, or that and its settings. */
function source(tests: Record<string, string | [string, string]>): string {
  const lines = Object.entries(tests).map(([name, value]) => {
    const [body, settings = '{}'] = [value].flat();
    return `export const ${name} = registerUnittest({}, ${settings})(async () => ${body});\n`;
  });
  return HEAD + lines.join('');
}

async function doctor(project: Project, args: string[] = [], options?: RunOptions) {
  const result = await project.run(['doctor', '--reporter', 'json', ...args], options);
  assert.equal(result.stderr, '');
  const { findings } = JSON.parse(result.stdout) as { findings: { id: string; cause: string; detail: string }[] };
  const causes = findings.map(({ id, cause }) => `${id.replace('a.ts:', '')} ${cause}`);
  const detail = (name: string) => findings.find(({ id }) => id === `a.ts:${name}`)?.detail ?? '';
  return { ...result, findings, causes, detail };
}

test('doctor gives each planted cause one finding, and writes nothing', async (t) => {
  const project = createProject(t, {
    '../home/.toolrc': '',
    'a.ts': source({
      flaky: 'String(process.hrtime.bigint())',
      year: 'new Date().getFullYear()',
      seconds: 'Math.floor(Date.now() / 1000)',
      millis: 'Date.now()',
      bytes: "crypto.randomBytes(8).toString('hex')",
      both: "Date.now() + crypto.randomBytes(8).toString('hex')",
      home: "fs.existsSync(os.homedir() + '/.toolrc')",
      temp: 'os.tmpdir().length',
      cpus: 'os.availableParallelism()',
      zone: 'new Date(0).getHours()',
      locale: '(1234.5).toLocaleString()',
      user: 'os.userInfo().username',
      host: 'os.hostname()',
      where: ['process.cwd()', "{ keep: ['project_root', 'temporal_files'] }"],
      broken: "JSON.parse('{')",
      words: "'the root node of 1.2.3'",
      hidden: "[os.homedir() + '/x', os.tmpdir() + '/y', process.cwd(), new Date(), crypto.randomUUID()]",
      pinned: ["Date.now() + crypto.randomBytes(8).toString('hex')", "{ now: '2025-01-15', seedCrypto: true }"],
      near: ['1.5 + crypto.randomInt(1, 1000) / 1e9', '{ tolerance: 0.001 }'],
      skipped: ['Date.now()', '{ skip: true }'],
    }),
  });
  const temp = path.join(project.home, '..', 'temp');
  mkdirSync(temp);
  const result = await doctor(project, ['--timezone', 'system', '--locale', 'system'], { env: { TMPDIR: temp } });
  assert.deepEqual(result.causes, [
    ...['flaky flaky', 'year clock', 'seconds clock', 'millis clock', 'bytes crypto', 'both crypto', 'both clock'],
    ...['home home', 'temp temp', 'cpus cpus', 'zone timezone', 'locale locale', 'user user-name', 'host host-name'],
    ...['where path', 'broken unfinished'],
  ]);
  assert.match(result.detail('year'), /- \d{4}\n {2}\+ \d{4}\n.*now:/);
  assert.match(result.detail('bytes'), /seedCrypto: true/);
  assert.equal(result.exitCode, 1);
  assert.deepEqual(result.changed, []);
  assert.deepEqual(readdirSync(temp), []);
});

test('doctor names the very variable, set or unset, and never shows its value', async (t) => {
  const project = createProject(t, {
    'difflogtest.config.json': '{ "globalSetup": ["global.js"], "setupFiles": ["setup.js"] }',
    'global.js': "export default () => { process.env.FROM_GLOBAL = 'yes'; };",
    'setup.js': "process.env.FROM_SETUP = 'yes';",
    'a.ts': source({
      token: '(process.env.AAA, process.env.ZZZ, [process.env.TOKEN, process.env.TOKEN?.toUpperCase()])',
      toggle: "(process.env.AAA, process.env.FANCY === 'true')",
      fixed: '[process.env.FROM_GLOBAL, process.env.FROM_SETUP, process.env.TZ, process.env.GIT_PREFIX]',
    }),
  });
  const result = await doctor(project, [], { env: { TOKEN: 'hunter2hunter2' } });
  assert.deepEqual(result.causes, ['token env', 'toggle env']);
  assert.match(result.detail('token'), /when TOKEN, which is set here, is unset\./);
  assert.match(result.detail('toggle'), /when FANCY, which is unset here, is set\./);
  assert.doesNotMatch(result.output, /hunter2|AAA|ZZZ/i);
});

test('doctor blames a shared package that holds state', async (t) => {
  const project = createProject(t, {
    'node_modules/counter/package.json': '{ "name": "counter" }',
    'node_modules/counter/index.js': 'let count = 0; exports.next = () => ++count;',
    'a.ts': `import { next } from 'counter';\n${source({ one: 'next()', two: 'next()' })}`,
  });
  const { causes } = await doctor(project, ['--shared-packages', 'counter', '--workers', '1']);
  // The first test meets a fresh package either way.
  assert.deepEqual(causes, ['two shared-packages']);
});

test('doctor refuses a --node that is no Node', async (t) => {
  const project = createProject(t, { 'a.ts': source({ sum: '1 + 1' }) });
  const refused = await project.run(['doctor', '--node', 'a.ts']);
  assert.equal(refused.exitCode, 2);
  assert.match(refused.stderr, /--node names a\.ts, which does not run as Node/);
});

test('doctor finds logs that git ignores, that are not committed, or whose line ends it converts', async (t) => {
  const project = createProject(t, {
    '.gitignore': 'node_modules\nlost.txt\n',
    'a.ts': source({ kept: '1', lost: '2', late: '3' }),
  });
  await project.run();
  project.git('add', 'unittest_logs/a/kept.txt');
  project.git('commit', '-m', 'Add a baseline');
  project.git('config', 'core.autocrlf', 'true');
  const { findings, changed } = await doctor(project);
  assert.deepEqual(
    findings.map(({ cause, detail }) => [cause, detail.match(/\w+\.txt/g)]),
    [
      ['ignored', ['lost.txt']],
      ['uncommitted', ['late.txt']],
      ['line-endings', ['kept.txt']],
    ],
  );
  assert.match(findings[2]?.detail ?? '', /"\* text eol=lf" in unittest_logs\/\.gitattributes/);
  assert.deepEqual(changed, []);
});
