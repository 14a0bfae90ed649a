import path from 'node:path';
import { assertDistinctPaths } from '../baselines/log-path.js';
import type { Project } from '../config/load-project.js';
import { discover } from '../discovery/discover.js';
import type { Discovery, FoundTest, Problem } from '../discovery/found-test.js';
import { select } from '../discovery/selection.js';

export interface Selection {
  discovery: Discovery;
  tests: FoundTest[];
  problems: Problem[];
  filtered: boolean;
}

/** `targets` are the command's positional arguments. */
export async function findTests({ root, options }: Project, targets: string[]): Promise<Selection> {
  const discovery = await discover({ root, skipDirs: options.skipDirs });
  // Unselected tests count too: a filtered run must not write over another test's baseline.
  assertDistinctPaths(discovery.tests);
  return { discovery, ...select(discovery, { ...options, targets }, { root, cwd: process.cwd() }) };
}

/** Turns a path inside the logs folder into one from the root, as reports give it. */
export function logFileOf({ root, logsDir }: Project, logPath: string): string {
  return `${path.relative(root, logsDir).replaceAll(path.sep, '/')}/${logPath}`;
}
