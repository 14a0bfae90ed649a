// Shares one selection out among the projects.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { withoutPatterns, type Project } from '../../config/load-project.js';
import { ownCommand } from '../../model/own-command.js';
import { pathWithin, realPathOf } from '../../model/paths.js';
import type { Found } from '../../model/test.js';
import { isUserError, UserError } from '../../model/user-error.js';
import type { Feature, Selection } from '../../run/feature.js';
import { findTests, selectTests } from '../../run/find-tests.js';
import { logsCoveredBy } from '../../run/unused-logs.js';

export interface Part {
  project: Project;
  targets: string[];
  /** How many verdicts it will give. */
  size: number;
}

/** Selecting nothing is a mistake in a run of one project, and usual in one of several. */
function unlessNone<Value>(select: () => Value): Value | undefined {
  try {
    return select();
  } catch (error) {
    if (isUserError(error)) return undefined;
    throw error;
  }
}

/** Even with no test selected, a project's run still reports its obsolete baselines. */
export function selectionOf({ project, targets }: Omit<Part, 'size'>, found: Found): Selection {
  const covered: Selection['covered'] = (logs) => unlessNone(() => logsCoveredBy(project, found, targets, logs)) ?? [];
  const none = { found, tests: [], problems: [], filtered: true, covered };
  return unlessNone(() => selectTests(project, found, targets)) ?? none;
}

export async function partsOf(projects: Project[], features: Feature[], all: string[]): Promise<Part[]> {
  const parts: Part[] = [];
  const unmatched = new Set(all);
  for (const project of projects) {
    const found = await findTests(project, features);
    const around = all.filter(
      (target) => target && pathWithin(realPathOf(path.resolve(target)), project.root) !== undefined,
    );
    const within = all.filter((target) => unlessNone(() => selectTests(withoutPatterns(project), found, [target])));
    for (const target of [...around, ...within]) unmatched.delete(target);
    if (all.length > 0 && around.length + within.length === 0) continue;
    const targets = around.length > 0 ? [] : within;
    const { tests, problems } = selectionOf({ project, targets }, found);
    const size = tests.length + problems.length;
    if (size > 0 || existsSync(project.logsDir)) parts.push({ project, targets, size });
  }
  if (unmatched.size > 0 || parts.every(({ size }) => size === 0)) {
    const what = [...unmatched].map((target) => `"${target}"`).join(' ') || 'the selection';
    throw new UserError(
      `No test of any project matches ${what}. List the tests with: ${ownCommand('--recursive --dry-run')}`,
    );
  }
  return parts;
}
