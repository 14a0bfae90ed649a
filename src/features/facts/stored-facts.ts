import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/load-project.js';
import type { Problem } from '../../discovery/found-test.js';
import { rewriteFacts } from './fact-file.js';
import type { Fact } from './fact.js';
import { recordsDirOf } from './records-folder.js';
import { SHORT_ID_LENGTH } from '../../reporters/fact-text.js';
import { UserError } from '../../model/user-error.js';
import { findFacts, type FoundFact } from './find-facts.js';

/** A `record` comes from `regress`, and is never verified. */
export type StoredFact = FoundFact & { kind: 'fact' | 'record' };

const MOST_NAMED = 5;

/** The facts, then the records, and the lines of both that cannot be read. */
export function listFacts({ root, options }: Project): { facts: StoredFact[]; problems: Problem[] } {
  const facts = findFacts(root, options.factsDir);
  const recordsDir = recordsDirOf(root);
  const records = recordsDir === path.resolve(root, options.factsDir) ? undefined : findFacts(root, recordsDir);
  return {
    facts: [
      ...facts.facts.map((found): StoredFact => ({ ...found, kind: 'fact' })),
      ...(records?.facts ?? []).map((found): StoredFact => ({ ...found, kind: 'record' })),
    ],
    problems: [...facts.problems, ...(records?.problems ?? [])],
  };
}

/** Hex digits can spell a word such as `add`, so those of a uuid or a generated name do not count as text. */
export function matchFacts<Found extends FoundFact>(facts: Found[], filter: string | undefined): Found[] {
  if (filter === undefined) return facts;
  const word = filter.toLowerCase();
  const startsUuid = ({ fact }: Found) => fact.uuid.toLowerCase().startsWith(word);
  const hasWord = ({ fact: { name, class: owner, method, signature } }: Found) => {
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
    `No fact matches "${filter}" by uuid, name, class or method. See them all with: npx run-unittests facts list`,
  );
}

/** `id` is a report's id, a uuid or the start of only one. A line that was copied gives several. */
export function factsWithId<Found extends FoundFact>(facts: Found[], id: string): Found[] {
  const exact = facts.filter((found) => found.id === id || found.fact.uuid === id);
  if (exact.length > 0) return exact;
  const started = id === '' ? [] : facts.filter(({ fact }) => fact.uuid.toLowerCase().startsWith(id.toLowerCase()));
  const uuids = [...new Set(started.map(({ fact }) => fact.uuid))];
  if (uuids.length === 1) return started;
  if (uuids.length === 0)
    throw new UserError(`No fact has the id "${id}". See the ids with: npx run-unittests facts list`);
  const named = uuids.slice(0, MOST_NAMED).join(', ') + (uuids.length > MOST_NAMED ? ', ...' : '');
  throw new UserError(`"${id}" starts the ids of ${uuids.length} facts (${named}). Give more of the id.`);
}

/** Rewrites each file once. Gives the facts that it changed: one that is no longer as it was read is left alone. */
export function changeFacts<Found extends FoundFact>(
  root: string,
  chosen: Found[],
  change: (found: Found) => Fact | undefined,
): Found[] {
  const changed = new Set<Found>();
  for (const file of new Set(chosen.map((found) => found.file))) {
    const location = path.resolve(root, file);
    if (!existsSync(location)) continue;
    const byText = new Map<string, Found[]>();
    for (const found of chosen.filter((each) => each.file === file)) {
      const text = JSON.stringify(found.fact);
      byText.set(text, [...(byText.get(text) ?? []), found]);
    }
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
export function deleteFacts<Found extends FoundFact>({ root }: Project, chosen: Found[]): Found[] {
  return changeFacts(root, chosen, () => undefined);
}
