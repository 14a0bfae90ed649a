import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/load-project.js';
import { addTo } from '../../model/add-to.js';
import { ownCommand } from '../../model/own-command.js';
import type { Found, Problem } from '../../model/test.js';
import { UserError } from '../../model/user-error.js';
import { SHORT_ID_LENGTH } from '../../reporters/titles.js';
import { rewriteFacts } from './fact-file.js';
import type { Fact } from './fact.js';
import { findFacts, type FoundFact } from './find-facts.js';
import { recordsDirOf } from './records-folder.js';

/** A `record` comes from `regress`, and is never verified. */
export type StoredFact = FoundFact & { storedAs: 'fact' | 'record' };

const MOST_NAMED = 5;

/** The facts, then the records, and the lines of both that cannot be read. */
export function listFacts({ root, options }: Project): { facts: StoredFact[]; problems: Problem[] } {
  const facts = findFacts(root, options.factsDir);
  const recordsDir = recordsDirOf(root);
  const records = recordsDir === path.resolve(root, options.factsDir) ? undefined : findFacts(root, recordsDir);
  return {
    facts: [
      ...facts.tests.map((found): StoredFact => ({ ...found, storedAs: 'fact' })),
      ...(records?.tests ?? []).map((found): StoredFact => ({ ...found, storedAs: 'record' })),
    ],
    problems: [...facts.problems, ...(records?.problems ?? [])],
  };
}

/** Hex digits can spell a word such as `add`, so those of a uuid or a generated name do not count as text. */
export function matchFacts<Each extends FoundFact>(facts: Each[], filter: string | undefined): Each[] {
  if (filter === undefined) return facts;
  const word = filter.toLowerCase();
  const startsUuid = ({ fact }: Each) => fact.uuid.toLowerCase().startsWith(word);
  const hasWord = ({ fact: { name, class: owner, method, signature } }: Each) => {
    const isGenerated = name === `${method}-${signature.slice(0, 6)}`;
    const at = name.toLowerCase().indexOf(word);
    return (at >= 0 && (!isGenerated || at <= method.length)) || `${owner}.${method}`.toLowerCase().includes(word);
  };
  const matches = facts.filter(
    (found) => found.id === filter || hasWord(found) || (word.length >= SHORT_ID_LENGTH && startsUuid(found)),
  );
  return matches.length > 0 ? matches : facts.filter(startsUuid);
}

export function noMatchError(filter: string): UserError {
  return new UserError(
    `No fact matches "${filter}" by uuid, name, class or method. See them all with: ${ownCommand('facts list')}`,
  );
}

/** `id` is a report's id, a uuid or the start of only one. A line that was copied gives several. */
export function factsWithId<Each extends FoundFact>(facts: Each[], id: string): Each[] {
  const exact = facts.filter((found) => found.id === id || found.fact.uuid === id);
  if (exact.length > 0) return exact;
  const started = id === '' ? [] : facts.filter(({ fact }) => fact.uuid.toLowerCase().startsWith(id.toLowerCase()));
  const uuids = [...new Set(started.map(({ fact }) => fact.uuid))];
  if (uuids.length === 1) return started;
  if (uuids.length === 0)
    throw new UserError(`No fact has the id "${id}". See the ids with: ${ownCommand('facts list')}`);
  const named = uuids.slice(0, MOST_NAMED).join(', ') + (uuids.length > MOST_NAMED ? ', ...' : '');
  throw new UserError(`"${id}" starts the ids of ${uuids.length} facts (${named}). Give more of the id.`);
}

/** Rewrites each file once. Gives the facts that it changed: one that is no longer as it was read is left alone. */
export function changeFacts<Each extends FoundFact>(
  root: string,
  chosen: Each[],
  change: (found: Each) => Fact | undefined,
): Each[] {
  const changed = new Set<Each>();
  for (const file of new Set(chosen.map((found) => found.file))) {
    const location = path.resolve(root, file);
    if (!existsSync(location)) continue;
    const byText = new Map<string, Each[]>();
    for (const found of chosen.filter((each) => each.file === file)) addTo(byText, JSON.stringify(found.fact), found);
    rewriteFacts(location, (fact) => {
      const found = byText.get(JSON.stringify(fact))?.shift();
      if (!found) return fact;
      changed.add(found);
      return change(found);
    });
  }
  return chosen.filter((found) => changed.has(found));
}

/** Gives those that it deleted. */
export function deleteFacts<Each extends FoundFact>({ root }: Project, chosen: Each[]): Each[] {
  return changeFacts(root, chosen, () => undefined);
}

/** Every damaged line comes along, since it may be the fact that the filter means. */
export function selectFacts(all: Found<FoundFact>, filter: string | undefined, { options }: Project): Found<FoundFact> {
  const tests = matchFacts(all.tests, filter);
  if (tests.length + all.problems.length > 0) return { ...all, tests };
  if (filter !== undefined && all.tests.length > 0) throw noMatchError(filter);
  throw new UserError(
    `There are no facts in ${options.factsDir}. Record some with watch() and recording(), or set --facts-dir.`,
  );
}
