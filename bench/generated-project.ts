import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { execa } from 'execa';
import { peakMemoryMb } from './peak-memory.js';
import type { Runner } from './runners/runner.js';
import { countTests, type Suite } from './suites/suite.js';

export interface GeneratedProject {
  /** Runs the suite once, and gives the seconds from the command's start to its exit. */
  time(): Promise<number>;
  /** Runs the suite once, and gives the peak in MB where the system can tell. */
  memory(): Promise<number | undefined>;
}

const NOT_INHERITED = /^(CI|GITHUB_.*|GIT_.*|DIFFLOGTEST_.*|NODE_OPTIONS|FORCE_COLOR)$/;

function installedAt(name: string): string {
  return path.join(import.meta.dirname, name === 'difflogtest' ? '..' : `node_modules/${name}`);
}

function inNewFolder(...segments: string[]): string {
  const file = path.join(...segments);
  mkdirSync(path.dirname(file), { recursive: true });
  return file;
}

/** Writes the suite for one runner into a new git repository, and records and stages its baselines. */
export async function generateProject(
  root: string,
  suite: Suite,
  runner: Runner,
  workers: number,
): Promise<GeneratedProject> {
  const files = { 'package.json': '{ "type": "module" }', '.gitignore': 'node_modules', ...suite.modules };
  for (const [file, content] of Object.entries({ ...files, ...runner.files(suite) })) {
    writeFileSync(inNewFolder(root, file), content);
  }
  for (const name of runner.packages) {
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
    const passed = Number(runner.passed.exec(stripVTControlCharacters(output))?.[1] ?? 0);
    if (passed !== countTests(suite)) {
      throw new Error(`${runner.name} passed ${passed} of ${countTests(suite)} tests:\n${output.slice(-2000)}`);
    }
  }

  await exec`git init --quiet`;
  await start(true);
  await exec`git add .`;

  return {
    async time() {
      const { all, durationMs } = await start(false);
      verify(all);
      return durationMs / 1000;
    },
    async memory() {
      const command = start(false);
      const [peak, { all }] = await Promise.all([peakMemoryMb(command), command]);
      verify(all);
      return peak;
    },
  };
}
