// Turns a function and its listing into tests.
import path from 'node:path';
import { logPathsUnder, type LoggedTest } from '../../baselines/log-path.js';
import type { Project } from '../../config/load-project.js';
import { matchFixtures } from '../../discovery/fixtures.js';
import type { Choice, Listing } from '../../model/cases.js';
import { UserError } from '../../model/user-error.js';

type Case = { name: string } & Choice;

function assertDistinct(cases: Case[]): void {
  const seen = new Set<string>();
  for (const { name } of cases) {
    if (seen.has(name.normalize()))
      throw new UserError(`Two of them are named "${name}". Give each a name of its own, or leave one out.`);
    seen.add(name.normalize());
  }
}

/** `inputs` is given the folders that are searched. */
function casesOf(project: Project, file: string, { names, glob }: Listing, inputs: string[]): Case[] | undefined {
  if (names?.length === 0) throw new UserError('There is none, so nothing would be tested. Add one, or set skip.');
  if (glob === undefined) return names?.map((name, index) => ({ name, entry: { name, index, total: names.length } }));
  const { fixtures, folders } = matchFixtures(glob, path.join(project.root, path.dirname(file)), project.logsDir);
  for (const folder of folders) inputs.push(folder);
  if (fixtures.length === 0) {
    const what = glob.endsWith('/') ? 'folder' : 'file';
    throw new UserError(
      `No ${what} matches "${glob}". The glob starts at the folder of ${file}, has forward slashes, and takes folders if it ends in one.`,
    );
  }
  return fixtures.map((fixture) => ({ name: fixture.name, fixture: { glob, ...fixture } }));
}

export function expand(project: Project, test: LoggedTest, listing: Listing, inputs: string[]): LoggedTest[] {
  const { variant } = listing;
  const cases = casesOf(project, test.file, listing, inputs);
  const logPathOf = logPathsUnder(test.logPath, cases?.map(({ name }) => name) ?? [], variant);
  if (!cases) return [{ ...test, variant, logPath: logPathOf(), choice: { variant } }];
  assertDistinct(cases);
  return cases.map(({ name, ...choice }) => ({
    ...test,
    id: `${test.id}/${name}`,
    name: `${test.name}/${name}`,
    parent: test.name,
    variant,
    logPath: logPathOf(name),
    choice: { ...choice, variant },
  }));
}
