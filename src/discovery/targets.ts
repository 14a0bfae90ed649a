// Reads the positional arguments: files, folders, ids and `file:line`.
import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { ownCommand } from '../model/own-command.js';
import { relativePath } from '../model/paths.js';
import type { Found, Problem } from '../model/test.js';
import { UserError } from '../model/user-error.js';
import type { Selectable } from './found-test.js';

export interface Where {
  root: string;
  cwd: string;
}

const LISTED_TESTS = 10;

/** An argument that names nothing, and so may have been meant as something other than a selection. */
export class UnknownTarget extends UserError {
  target = '';
}

/** The paths from the root that a typed one may mean, likeliest first. */
function readingsOf(typed: string, { root, cwd }: Where): string[] {
  return [path.resolve(cwd, typed), path.resolve(root, typed)].flatMap((absolute) => {
    const readings = [relativePath(root, absolute)];
    if (existsSync(absolute) && existsSync(root)) {
      readings.push(relativePath(realpathSync.native(root), realpathSync.native(absolute)));
    }
    return readings.map((reading) => reading.normalize());
  });
}

function isAtOrUnder(file: string, place: string): boolean {
  return place === '' || `${file.normalize()}/`.startsWith(`${place}/`);
}

function testsAt(tests: Selectable[], nameOrLine: string): Selectable[] {
  const wanted = nameOrLine.normalize();
  const named = tests.filter(
    ({ id, file, name, parent, isUnlisted }) =>
      name.normalize() === wanted ||
      parent?.normalize() === wanted ||
      (isUnlisted === true && wanted.startsWith(`${name.normalize()}/`)) ||
      id === `${file}:${nameOrLine}`,
  );
  if (named.length > 0) return named;
  // Editors and traces add a column.
  const line = Number(/^(\d+)(?::\d+)?$/.exec(nameOrLine)?.[1]);
  return tests.filter((test) => test.line <= line && line <= test.endLine);
}

function listOf(tests: Selectable[]): string {
  const listed = tests.slice(0, LISTED_TESTS).map(({ name, line }) => `${name} (line ${line})`);
  const rest = tests.length - listed.length;
  return listed.join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** Case does not count. */
function entriesWithPart(part: string, { tests, problems }: Found<Selectable>): (Selectable | Problem)[] {
  const folded = (text: string) => text.normalize().toLowerCase().replaceAll(path.sep, '/');
  const has = (text: string) => folded(text).includes(folded(part));
  return [
    ...tests.filter(({ id, file, name }) => has(id) || has(`${file}:${name}`)),
    ...problems.filter(({ file }) => has(file)),
  ];
}

/** Tells the files in which these arguments may select a test, before the tests are known. */
export function reachOf(targets: string[], files: string[], where: Where): (file: string) => boolean {
  const places = targets.map((target) =>
    [target, ...Array.from(target.matchAll(/:/g), ({ index }) => target.slice(0, index))].flatMap((typed, at) =>
      readingsOf(typed, where).filter((reading) =>
        files.some((file) => (at === 0 ? isAtOrUnder(file, reading) : file.normalize() === reading)),
      ),
    ),
  );
  // What is no path may be a part of any id.
  if (places.length === 0 || places.some((each) => each.length === 0)) return () => true;
  return (file) => places.flat().some((place) => isAtOrUnder(file, place));
}

/** What one positional argument selects: a file, a folder, an id, `file:line`, or else any part of an id. */
export function resolveTarget(target: string, discovery: Found<Selectable>, where: Where): (Selectable | Problem)[] {
  const noMatch = (reason: string): UserError =>
    Object.assign(new UnknownTarget(`No test matches "${target}": ${reason}`), { target });
  const listHint = `List the tests with: ${ownCommand('--dry-run')}`;
  if (target === '') throw noMatch(`the argument is empty. ${listHint}`);

  const place = readingsOf(target, where).find((reading) => discovery.files.some((file) => isAtOrUnder(file, reading)));
  if (place !== undefined) {
    const entries = [...discovery.tests, ...discovery.problems].filter(({ file }) => isAtOrUnder(file, place));
    if (entries.length === 0) throw noMatch(`nothing is registered there with registerUnittest. ${listHint}`);
    return entries;
  }

  // A path and a name may both hold colons, so each one is tried as the separator.
  for (const { index } of target.matchAll(/:/g)) {
    const [file] = readingsOf(target.slice(0, index), where).flatMap((reading) =>
      discovery.files.filter((candidate) => candidate.normalize() === reading),
    );
    if (file === undefined) continue;
    const tests = discovery.tests.filter((test) => test.file === file);
    const matches = testsAt(tests, target.slice(index + 1));
    if (matches.length > 0) return matches;
    // The test that was meant may be the one that a problem hides.
    const problems = discovery.problems.filter((problem) => problem.file === file);
    if (problems.length > 0) return problems;
    // No part of a name will do here: an old command that accepts `total` must not take `totalTax`.
    throw noMatch(tests.length > 0 ? `choose from ${listOf(tests)}.` : `${file} registers no tests. ${listHint}`);
  }

  const exists = [where.cwd, where.root].some((folder) => existsSync(path.resolve(folder, target)));
  const partial = exists ? [] : entriesWithPart(target, discovery);
  if (partial.length > 0) return partial;
  throw noMatch(
    exists
      ? `it holds no source file of the project in ${where.root}. What git ignores, node_modules, hidden and linked folders, skipDirs and folders with a config file of their own are left out. ${listHint}`
      : `it is not a source file, a folder, an id (file:name), a part of one, or a file:line. ${listHint}`,
  );
}
