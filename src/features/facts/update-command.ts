import { openBaselines } from '../../baselines/store.js';
import { Confirmations } from '../../commands/confirmations.js';
import { say, warn } from '../../commands/say.js';
import type { Project } from '../../config/load-project.js';
import { NEWEST_FORMAT } from '../../log/log-format.js';
import type { Outcome } from '../../model/outcome.js';
import { indent } from '../../reporters/failure-text.js';
import { createPaint } from '../../reporters/paint.js';
import { printableName, printableOutput } from '../../reporters/printable.js';
import { titleOf } from '../../reporters/titles.js';
import { findFunctions } from '../../run/find-tests.js';
import { judge } from '../../run/judge.js';
import { outcomesOf } from '../../run/outcomes-only.js';
import type { Ending, Fact } from './fact.js';
import type { FoundFact } from './find-facts.js';
import { keepOriginals } from './keep-originals.js';
import { FACT, replayedIn } from './kind.js';
import { warnOfDamage } from './list-and-delete.js';
import { changeFacts, noMatchError, selectFacts } from './stored-facts.js';

type FactUpdate = FoundFact & { actual: Ending };

/** The new ending takes the old one's place in the line, which keeps the diff small. */
function updated({ fact, actual }: FactUpdate): Fact {
  const fields = Object.entries(fact).flatMap((field) =>
    field[0] === 'result' || field[0] === 'error'
      ? Object.entries(actual)
      : /^(?:async|after)$/.test(field[0])
        ? []
        : [field],
  );
  return Object.fromEntries(fields) as unknown as Fact;
}

/** `facts update`. Gives the exit code. */
export async function updateInTurn(
  project: Project,
  filter: string | undefined,
  yes: boolean,
  signal: AbortSignal,
): Promise<number> {
  const paint = createPaint(project.options.colors, process.stdout);
  const { files } = await findFunctions(project, { runsNoCode: true });
  const { tests: facts, problems } = selectFacts(FACT.find(project, files), filter, project);
  warnOfDamage(project, problems);
  if (facts.length === 0 && filter !== undefined) throw noMatchError(filter);
  const outcomes = await outcomesOf(project, facts, NEWEST_FORMAT, signal);
  signal.throwIfAborted();

  const counts = { updated: 0, declined: 0, 'could not be updated': 0, skipped: 0, unchanged: 0 };
  const show = (label: string, found: FoundFact, text: string) =>
    say(`${label} ${printableName(titleOf(found))}`, indent(printableOutput(text)).trimEnd());
  const refuse = (found: FoundFact, why: string) => {
    counts['could not be updated'] += 1;
    show(paint.failed('Cannot update'), found, why);
  };
  const touched = new Set<string>();
  const store = async (chosen: FactUpdate[]) => {
    const untouched = chosen.filter(({ file }) => !touched.has(file));
    warn(await keepOriginals(project, untouched), paint);
    for (const { file } of untouched) touched.add(file);
    const done = new Set(changeFacts(project.root, chosen, updated));
    counts.updated += done.size;
    for (const update of chosen) if (!done.has(update)) refuse(update, 'Its line has changed in the meantime.');
  };

  const differing: (FactUpdate & { difference: string })[] = [];
  for (const [at, found] of facts.entries()) {
    const outcome = outcomes[at] as Outcome;
    const { entry } = await judge(FACT, found, outcome, { project, baselines: () => openBaselines(project) });
    const { status, reason, error = '' } = entry;
    const replayed = reason === 'differs' && outcome.status === 'finished' ? replayedIn(outcome) : undefined;
    if (status === 'passed') counts.unchanged += 1;
    else if (status === 'skipped') {
      counts.skipped += 1;
      show(paint.skipped('Skipped'), found, error);
    } else if (replayed && 'actual' in replayed)
      differing.push({ ...found, actual: replayed.actual, difference: error });
    else refuse(found, error);
  }

  const confirmations = yes || differing.length === 0 ? undefined : new Confirmations(signal);
  try {
    for (const [index, update] of differing.entries()) {
      show(paint.detail(`[${index + 1}/${differing.length}]`), update, update.difference);
      if (!confirmations) continue;
      if (await confirmations.ask('Update this fact?')) await store([update]);
      else counts.declined += 1;
    }
  } finally {
    confirmations?.close();
  }
  if (yes) await store(differing);

  const parts = Object.entries(counts).filter(([words, count]) => count > 0 || words === 'updated');
  say('', parts.map(([words, count]) => `${count} ${words}`).join(', '));
  return counts['could not be updated'] + problems.length > 0 ? 1 : 0;
}
