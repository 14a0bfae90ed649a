import { readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { projectEntry, type ProjectPlan } from '../generated-project.js';
import { difflogtest } from '../runners/difflogtest.js';
import { jest } from '../runners/jest.js';
import { moduleChain } from '../suites/module-chain.js';
import { rxjsSources } from '../suites/rxjs-sources.js';
import type { Suite } from '../suites/suite.js';
import { twoNames } from '../suites/two-names.js';
import type { Scenario } from './scenario.js';

const remove = (...segments: string[]) => rmSync(path.join(...segments), { recursive: true, force: true });

function deleteCaches({ root, temporary }: { root: string; temporary: string }): void {
  remove(root, 'node_modules/.cache');
  for (const name of readdirSync(temporary)) remove(temporary, name);
}

async function deleteBaselines(folders: { root: string; temporary: string }): Promise<void> {
  deleteCaches(folders);
  await execa({ cwd: folders.root })`git rm -rfq --ignore-unmatch unittest_logs cases/__snapshots__`;
  remove(folders.root, 'unittest_logs');
  remove(folders.root, 'cases/__snapshots__');
}

function besideJest(
  title: string,
  suiteOf: (scaled: (amount: number) => number) => Suite,
  plan: Partial<ProjectPlan> = {},
): Scenario {
  return (scaled) => {
    const suite = suiteOf(scaled);
    return { title, entries: [difflogtest, jest].map((runner) => projectEntry({ ...plan, suite, runner })) };
  };
}

const chain = (scaled: (amount: number) => number) => moduleChain(scaled(100));

export const cold = besideJest('the work of warm, with no cache', chain, { before: deleteCaches });

export const firstRun = besideJest('the work of warm, with no cache and no baselines', chain, {
  before: deleteBaselines,
  records: true,
});

export const rxjs = besideJest("files of 10 tests over rxjs's sources, warm caches", (scaled) =>
  rxjsSources(scaled(20)),
);

export const dateFns = besideJest('files of 10 tests that import two names from date-fns, warm caches', (scaled) =>
  twoNames('date-fns', scaled(20)),
);

export const rxjsPackage = besideJest('files of 10 tests that import two names from rxjs, warm caches', (scaled) =>
  twoNames('rxjs', scaled(20)),
);

export const oneTest = besideJest('a project with one test, warm caches', () => {
  const suite = moduleChain(1);
  return { ...suite, testFiles: suite.testFiles.map((file) => ({ ...file, tests: file.tests.slice(0, 1) })) };
});
