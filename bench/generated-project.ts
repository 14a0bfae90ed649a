import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { execa } from 'execa';
import { peakMemoryMb } from './peak-memory.js';
import type { Runner } from './runners/runner.js';
import type { Entry, Subject } from './scenarios/scenario.js';
import { countTests, type Suite } from './suites/suite.js';

export interface ProjectPlan {
  /** Default: the runner's. */
  name?: string;
  suite: Suite;
  runner: Runner;
  /** The measured runs write the baselines. */
  records?: boolean;
  /** An untimed step before each measured run, such as deleting caches or editing a file. */
  before?: (folders: { root: string; temporary: string }) => void | Promise<void>;
}

const NOT_INHERITED = /^(CI|GITHUB_.*|GIT_.*|DIFFLOGTEST_.*|NODE_OPTIONS|NODE_EXTRA_CA_CERTS|FORCE_COLOR)$/;

function installedAt(name: string): string {
  return path.join(import.meta.dirname, name === 'difflogtest' ? '..' : `node_modules/${name}`);
}

function inNewFolder(...segments: string[]): string {
  const file = path.join(...segments);
  mkdirSync(path.dirname(file), { recursive: true });
  return file;
}

/** Writes the suite for one runner into a new git repository, and records and stages its baselines. */
async function generateProject(
  { suite, runner, before, records = false }: ProjectPlan,
  root: string,
  workers: number,
): Promise<Subject> {
  const files = { 'package.json': '{ "type": "module" }', '.gitignore': 'node_modules', ...suite.modules };
  for (const [file, content] of Object.entries({ ...files, ...runner.files(suite) })) {
    writeFileSync(inNewFolder(root, file), content);
  }
  for (const name of [...runner.packages, ...(suite.packages ?? [])]) {
    symlinkSync(installedAt(name), inNewFolder(root, 'node_modules', name), 'junction');
  }

  // Jest and tsx keep their caches in the temporary folder. This one goes with the project.
  const temporary = `${root}-tmp`;
  mkdirSync(temporary);
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name)));
  const env = { ...inherited, TMPDIR: temporary, TEMP: temporary };
  const exec = execa({ cwd: root, env, extendEnv: false, all: true, stdin: 'ignore' });

  function start(record: boolean) {
    const [program, ...args] = runner.command({ workers, record }, suite);
    return exec(program, args);
  }

  function verify(output: string) {
    const counts = runner.passed.exec(stripVTControlCharacters(output))?.slice(1) ?? [];
    const passed = counts.reduce((sum, count) => sum + Number(count), 0);
    if (passed !== countTests(suite)) {
      throw new Error(`${runner.name} passed ${passed} of ${countTests(suite)} tests:\n${output.slice(-2000)}`);
    }
  }

  await exec`git init --quiet`;
  await start(true);
  await exec`git add .`;
  if (runner.needsPassingRun) await start(false);

  return {
    async time() {
      await before?.({ root, temporary });
      const { all, durationMs } = await start(records);
      verify(all);
      return durationMs / 1000;
    },
    async memory() {
      await before?.({ root, temporary });
      const command = start(records);
      const [peak, { all }] = await Promise.all([peakMemoryMb(command), command]);
      verify(all);
      return peak;
    },
  };
}

/** An entry that measures one runner's command on one suite, from its start to its exit. */
export function projectEntry(plan: ProjectPlan): Entry {
  return { name: plan.name ?? plan.runner.name, prepare: (folder, workers) => generateProject(plan, folder, workers) };
}
