// Narrows the tests that were found to those that the command line asks for.
import { ownCommand } from '../model/own-command.js';
import type { Found, Problem } from '../model/test.js';
import { messageOf, UserError } from '../model/user-error.js';
import type { Selectable } from './found-test.js';
import { fileMatcher, nameMatcher } from './patterns.js';
import { resolveTarget, type Where } from './targets.js';

interface Filters {
  includeFilePattern: string[];
  excludeFilePattern: string[];
  includeFunctionPattern: string[];
  excludeFunctionPattern: string[];
  testNamePattern?: string[];
  /** The positional arguments, as typed. */
  targets: string[];
}

function noTestsMessage({ files }: Found<Selectable>, root: string): string {
  return `No tests found in ${root} (${files.length} source ${files.length === 1 ? 'file' : 'files'} searched). Write one in any source file:

  import { getLogger, registerUnittest } from 'difflogtest';

  const logger = getLogger();
  export const sum = registerUnittest({ logger })(() => 1 + 2);

What git ignores, node_modules, hidden folders and skipDirs are not searched.`;
}

function describe(selection: Filters): string[] {
  const quoted = (label: string, values: string[]): string[] => values.map((value) => `${label}"${value}"`);
  return [
    ...quoted('', selection.targets),
    ...quoted('--include-file-pattern ', selection.includeFilePattern),
    ...quoted('--exclude-file-pattern ', selection.excludeFilePattern),
    ...quoted('--include-function-pattern ', selection.includeFunctionPattern),
    ...quoted('--exclude-function-pattern ', selection.excludeFunctionPattern),
    ...quoted('-t ', selection.testNamePattern ?? []),
  ];
}

function filterOf(matcher: typeof nameMatcher, include: string[], exclude: string[]): (text: string) => boolean {
  const isIncluded = matcher(include);
  const isExcluded = matcher(exclude);
  return (text) => (include.length === 0 || isIncluded(text)) && !isExcluded(text);
}

function expressionOf(pattern: string): RegExp {
  try {
    return new RegExp(pattern.normalize());
  } catch (error) {
    throw new UserError(
      `-t takes a regular expression. ${messageOf(error)}. For plain text use --include-function-pattern.`,
    );
  }
}

/** The tests to run, in the order found. A problem goes by its file alone, since the name that it hides is unknown. */
export function select<Test extends Selectable>(
  discovery: Found<Test>,
  selection: Filters,
  where: Where,
): { tests: Test[]; problems: Problem[]; filtered: boolean } {
  if (discovery.tests.length + discovery.problems.length === 0) {
    throw new UserError(noTestsMessage(discovery, where.root));
  }
  const targeted = new Set(selection.targets.flatMap((target) => resolveTarget(target, discovery, where)));
  const takesFile = filterOf(fileMatcher, selection.includeFilePattern, selection.excludeFilePattern);
  const takesName = filterOf(nameMatcher, selection.includeFunctionPattern, selection.excludeFunctionPattern);
  const takes = (entry: Selectable | Problem): boolean =>
    (selection.targets.length === 0 || targeted.has(entry)) && takesFile(entry.file);

  const expressions = (selection.testNamePattern ?? []).map(expressionOf);
  const fits = (name: string) => expressions.length === 0 || expressions.some((each) => each.test(name.normalize()));

  const tests = discovery.tests.filter((test) => takes(test) && takesName(test.name) && fits(test.name));
  const problems = discovery.problems.filter(takes);
  const filters = describe(selection);
  if (tests.length + problems.length === 0) {
    throw new UserError(
      `No test matches ${filters.join(' ')} (the project has ${discovery.tests.length}). ` +
        `A pattern matches anywhere in the path or name, by case${expressions.length > 0 ? '' : ', and only * is special'}. ` +
        `List the tests with: ${ownCommand('--dry-run')}`,
    );
  }
  return { tests, problems, filtered: filters.length > 0 };
}
