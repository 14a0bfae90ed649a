import path from 'node:path';
import { assertDistinctPaths } from '../baselines/log-path.js';
import type { Project } from '../config/load-project.js';
import { discover } from '../discovery/discover.js';
import type { Discovery, FoundTest, Problem } from '../discovery/found-test.js';
import { select } from '../discovery/selection.js';
import type { ShardReport } from '../model/report.js';
import type { Executor } from '../model/outcome.js';
import { findFacts, type FoundFact } from '../features/facts/find-facts.js';

export interface Selection {
  discovery: Discovery;
  tests: FoundTest[];
  facts: FoundFact[];
  problems: Problem[];
  filtered: boolean;
  /** Set if this is one shard's part. */
  shard?: Omit<ShardReport, 'outcomes'>;
}

/** `targets` are the command's positional arguments. */
export async function findTests(
  { root, options }: Project,
  targets: string[],
  executor?: Executor,
): Promise<Selection> {
  const discovery = await discover({
    root,
    skipDirs: options.skipDirs,
    onUnseen: (files) => executor?.prepare?.(files),
  });
  // Unselected tests count too: a filtered run must not write over another test's baseline.
  assertDistinctPaths(discovery.tests);
  const stored = findFacts(root, options.factsDir);
  const all = {
    tests: [...discovery.tests, ...stored.facts],
    problems: [...discovery.problems, ...stored.problems],
    files: [...discovery.files, ...stored.files],
  };
  const { tests, ...rest } = select(all, { ...options, targets }, { root, cwd: process.cwd() });
  return {
    discovery,
    tests: tests.filter((each) => 'locator' in each),
    facts: tests.filter((each) => 'fact' in each),
    ...rest,
  };
}

/** Turns a path inside the logs folder into one from the root, as reports give it. */
export function logFileOf({ root, logsDir }: Project, logPath: string): string {
  return `${path.relative(root, logsDir).replaceAll(path.sep, '/')}/${logPath}`;
}
