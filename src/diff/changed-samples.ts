import { countOf } from '../model/text.js';
import type { Hunk } from '../model/verdict.js';

const LABEL = '[SAMPLE] ';
const MOST_NAMED = 10;
const CONTINUES = /^(?:$| {2}|[}\]]|""")/;
/** A name can hold ": " too. Of values, only those that start like this can hold one on their first line. */
const TEXT_VALUE = /: (?:threw |"|[A-Z]\w*\()/;

function nameIn(line: string): string {
  const end = TEXT_VALUE.exec(line)?.index ?? line.lastIndexOf(': ');
  return line.slice(LABEL.length, end < 0 ? undefined : end);
}

/** For each line, the first line of the sample that it is part of. */
function ownersOf(log: string): (string | undefined)[] {
  let owner: string | undefined;
  return log
    .split('\n')
    .map((line) => (CONTINUES.test(line) ? owner : (owner = line.startsWith(LABEL) ? line : undefined)));
}

/** A sentence that names the samples which were changed, added or removed, if there are any. */
export function describeChangedSamples(baseline: string, log: string, hunks: Hunk[]): string | undefined {
  if (!log.includes(LABEL) && !baseline.includes(LABEL)) return undefined;
  const owners = { removed: ownersOf(baseline), added: ownersOf(log) };
  const names = new Set<string>();
  for (const { oldStart, newStart, lines } of hunks) {
    const at = { removed: oldStart - 1, added: newStart - 1 };
    for (const { kind } of lines) {
      const owner = kind === 'context' ? undefined : owners[kind][at[kind]];
      if (owner !== undefined) names.add(nameIn(owner));
      if (kind !== 'added') at.removed++;
      if (kind !== 'removed') at.added++;
    }
  }
  if (names.size === 0) return undefined;
  const named = [...names].slice(0, MOST_NAMED).map((name) => `"${name}"`);
  const more = names.size > MOST_NAMED ? ` and ${names.size - MOST_NAMED} more` : '';
  return `${countOf(names.size, 'sample')} changed: ${named.join(', ')}${more}`;
}
