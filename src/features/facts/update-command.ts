import type { Project } from '../../config/load-project.js';
import { titleOf } from '../../reporters/fact-text.js';
import { indent } from '../../reporters/failure-text.js';
import { createPaint } from '../../reporters/paint.js';
import { printableName, printableOutput } from '../../reporters/printable.js';
import type { FoundFact } from './find-facts.js';
import { replayFacts, selectFacts, updateFacts, type FactUpdate } from './run-facts.js';
import { noMatchError } from './stored-facts.js';
import { factEntry } from './verify-facts.js';
import { Confirmations } from '../../commands/confirmations.js';
import { warnOfDamage } from './list-and-delete.js';
import { say } from '../../commands/choice-command.js';

/** `facts update`. Gives the exit code. */
export async function updateInTurn(
  project: Project,
  filter: string | undefined,
  yes: boolean,
  signal: AbortSignal,
): Promise<number> {
  const paint = createPaint(project.options.colors, process.stdout);
  const { facts, problems } = selectFacts(project, filter);
  warnOfDamage(project, problems);
  if (facts.length === 0 && filter !== undefined) throw noMatchError(filter);
  const results = await replayFacts(project, facts, signal);
  signal.throwIfAborted();

  const counts = { updated: 0, declined: 0, 'could not be updated': 0, skipped: 0, unchanged: 0 };
  const show = (label: string, found: FoundFact, text: string) =>
    say(`${label} ${printableName(titleOf(factEntry(found)))}`, indent(printableOutput(text)).trimEnd());
  const refuse = (found: FoundFact, why: string) => {
    counts['could not be updated'] += 1;
    show(paint.failed('Cannot update'), found, why);
  };
  const store = (chosen: FactUpdate[]) => {
    const done = new Set(updateFacts(project, chosen));
    counts.updated += done.size;
    for (const update of chosen) if (!done.has(update)) refuse(update, 'Its line has changed in the meantime.');
  };

  const differing: (FactUpdate & { difference: string })[] = [];
  for (const result of results) {
    if (result.status === 'passed') counts.unchanged += 1;
    else if (result.status === 'skipped') {
      counts.skipped += 1;
      show(paint.skipped('Skipped'), result.found, result.why);
    } else if (result.actual) differing.push({ ...result.found, actual: result.actual, difference: result.error });
    else refuse(result.found, result.error);
  }

  const confirmations = yes || differing.length === 0 ? undefined : new Confirmations(signal);
  try {
    for (const [index, update] of differing.entries()) {
      show(paint.detail(`[${index + 1}/${differing.length}]`), update, update.difference);
      if (!confirmations) continue;
      if (await confirmations.ask('Update this fact?')) store([update]);
      else counts.declined += 1;
    }
  } finally {
    confirmations?.close();
  }
  if (yes) store(differing);

  const parts = Object.entries(counts).filter(([words, count]) => count > 0 || words === 'updated');
  say('', parts.map(([words, count]) => `${count} ${words}`).join(', '));
  return counts['could not be updated'] + problems.length > 0 ? 1 : 0;
}
