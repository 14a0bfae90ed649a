import { assertDistinctPaths, logPathOf, type LoggedTest } from '../baselines/log-path.js';
import type { UnusedLog } from '../baselines/obsolete.js';
import { searchOf, type Project } from '../config/load-project.js';
import { discover } from '../discovery/discover.js';
import { select } from '../discovery/selection.js';
import { optimiseSooner } from '../execution/engine-flags.js';
import type { Found, Problem, Test } from '../model/test.js';
import { listCases, type Means } from './cases/list-cases.js';
import type { Feature, Kind, Selection } from './feature.js';
import { LOGGED } from './logged-kind.js';
import { logsCoveredBy } from './unused-logs.js';

const MANY_TESTS = 100;

/** The tests of the registered functions. */
export async function findFunctions(project: Project, means: Means = {}): Promise<Found<LoggedTest>> {
  let undoTuning: (() => void) | undefined;
  const onUnseen = (files: string[]) => {
    means.workers?.executor.prepare?.(files);
    undoTuning = optimiseSooner();
  };
  const parsed = await discover({ ...searchOf(project), onUnseen }).finally(() => undoTuning?.());
  const areMany = parsed.tests.length > MANY_TESTS || parsed.tests.some(({ expansion }) => expansion);
  if (areMany && !means.targets?.length) means.workers?.executor.expectMany?.();
  const functions = parsed.tests.map((test) => ({ ...test, kind: 'test' as const, logPath: logPathOf(test) }));
  // Unselected tests count too: a filtered run must not write over another test's baseline.
  assertDistinctPaths(functions);
  const found = await listCases(project, { ...parsed, tests: functions }, means);
  if (found.tests !== functions) assertDistinctPaths(found.tests);
  return found;
}

/** The tests of every kind. */
export async function findTests(project: Project, features: Feature[], means: Means = {}): Promise<Found> {
  const functions = await findFunctions(project, { runsNoCode: project.options.dryRun, ...means });
  const all: Found[] = [functions, ...features.flatMap(({ kind }) => kind?.find?.(project, functions.files) ?? [])];
  return {
    tests: all.flatMap(({ tests }) => tests),
    problems: all.flatMap(({ problems }) => problems),
    files: all.flatMap(({ files }) => files),
    inputs: functions.inputs,
  };
}

export function kindOf(test: Test, features: Feature[]): Kind {
  return features.find(({ kind }) => kind?.name === test.kind)?.kind ?? LOGGED;
}

/** `targets` are the command's positional arguments. */
export function selectTests<Each extends Test>(project: Project, found: Found<Each>, targets: string[]) {
  const { root, options } = project;
  const covered = (logs: UnusedLog[]) => logsCoveredBy(project, found, targets, logs);
  return { found, covered, ...select(found, { ...options, targets }, { root, cwd: process.cwd() }) };
}

/** For one run: leaves out all other tests and problems. */
export function choosing(isChosen: (test: Test) => boolean, problems: Problem[] = []): Feature {
  const narrow = ({ found, tests }: Selection) => ({ found, tests: tests.filter(isChosen), problems, filtered: true });
  return { hooks: () => ({ narrow }) };
}
