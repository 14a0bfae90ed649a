// What every real project must do: give the values of `tsc`'s build on plain Node, steadily, and notice a change.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import path from 'node:path';
import type { TestContext } from 'node:test';
import { promisify } from 'node:util';
import { readLog } from '../log-sections.js';
import { createProject, installedAt, type Project } from '../project.js';

export interface RealProject {
  packages: string[];
  /** With a tsconfig.json that builds src/ into dist/, and a src/scenarios.ts that exports async functions. */
  files: Record<string, string>;
  tscFlags?: string[];
  /** By scenario, the JSON that it gives. */
  values: Record<string, unknown>;
  /** By scenario, the whole output of its log. These return the packages' own objects. */
  outputs: Record<string, string>;
  /** The scenarios that load a native addon. */
  needProcess: string[];
  change: { file: string; from: string; to: string; fails: string[] };
}

function testFile({ values, outputs }: RealProject): string {
  const register = (name: string, body: string) => `export const ${name} = registerUnittest()(async () => ${body});`;
  return [
    `import { getLogger, registerUnittest } from 'difflogtest';`,
    `import * as scenarios from './src/scenarios.js';`,
    ...Object.keys(values).map((name) => register(name, `getLogger().info(JSON.stringify(await scenarios.${name}()))`)),
    ...Object.keys(outputs).map((name) => register(name, `scenarios.${name}()`)),
  ].join('\n');
}

async function valuesOfBuild(project: Project, { values, tscFlags = [] }: RealProject): Promise<unknown> {
  const node = (...args: string[]) =>
    promisify(execFile)(process.execPath, args, { cwd: project.root, env: project.env, timeout: 120_000 });
  await node(path.join(installedAt('typescript'), 'bin', 'tsc'), '--noCheck', ...tscFlags);
  const script = `import('./dist/scenarios.js').then(async (scenarios) => {
    const values = {};
    for (const name of process.argv.slice(1)) values[name] = await scenarios[name]();
    console.log(JSON.stringify(values));
  })`;
  const { stdout } = await node('-e', script, ...Object.keys(values));
  project.remove('dist');
  return JSON.parse(stdout);
}

export async function checkRealProject(t: TestContext, real: RealProject): Promise<void> {
  const { values, outputs, change } = real;
  const project = createProject(t, { ...real.files, 'checks.ts': testFile(real) }, { packages: real.packages });
  const names = [...Object.keys(values), ...Object.keys(outputs)];

  await t.test("tsc's build gives the values on plain Node", async () => {
    assert.deepEqual(await valuesOfBuild(project, real), values);
  });

  await t.test('the first run logs the same values, in a thread unless an addon is loaded', async () => {
    const { tests, warnings } = await project.report();
    assert.deepEqual(
      Object.fromEntries(tests.map(({ name, status, isolation, error }) => [name, error ?? `${status} ${isolation}`])),
      Object.fromEntries(names.map((name) => [name, real.needProcess.includes(name) ? 'new process' : 'new thread'])),
    );
    assert.deepEqual(warnings, []);
    for (const [name, value] of Object.entries(values)) {
      assert.deepEqual(readLog(project, `checks/${name}`).lines, `[INFO] ${JSON.stringify(value)}`);
    }
    project.git('add', '.');
  });

  await t.test("the packages' own objects print briefly", () => {
    const printed = Object.keys(outputs).map((name) => [name, readLog(project, `checks/${name}`).output]);
    assert.deepEqual(Object.fromEntries(printed), outputs);
  });

  await t.test('a second run passes, with a process for each test', async () => {
    const { exitCode, output, changed } = await project.run(['--ci', '--isolation', 'process']);
    assert.equal(exitCode, 0, output);
    assert.deepEqual(changed, []);
  });

  await t.test('a changed behaviour fails the tests that see it, and no others', async () => {
    project.write({ [change.file]: project.read(change.file).replace(change.from, change.to) });
    const { exitCode, tests } = await project.report();
    assert.equal(exitCode, 1);
    assert.deepEqual(
      Object.fromEntries(tests.map(({ name, status, diff }) => [name, diff ? 'differs' : status])),
      Object.fromEntries(names.map((name) => [name, change.fails.includes(name) ? 'differs' : 'passed'])),
    );
  });
}

/** The tsconfig.json of a project of ES modules. */
export const MODERN_TSCONFIG = JSON.stringify({
  compilerOptions: { module: 'nodenext', target: 'es2022', rootDir: 'src', outDir: 'dist', types: [] },
  include: ['src'],
});
