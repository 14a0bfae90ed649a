import { Confirmations } from '../../commands/confirmations.js';
import { say, warn } from '../../commands/say.js';
import type { Project } from '../../config/load-project.js';
import type { Problem } from '../../model/test.js';
import { countOf } from '../../model/text.js';
import { UserError } from '../../model/user-error.js';
import { createPaint } from '../../reporters/paint.js';
import { printableName } from '../../reporters/printable.js';
import { callLabel } from '../../reporters/titles.js';
import { keepOriginals } from './keep-originals.js';
import { deleteFacts, factsWithId, listFacts, matchFacts, noMatchError, type StoredFact } from './stored-facts.js';

export interface DeleteFlags {
  pattern?: string;
  all?: boolean;
  yes?: boolean;
}

export function warnOfDamage({ options }: Project, problems: Problem[]): void {
  const notices = problems.map(({ file, line, message }) => `${printableName(file)}:${line} ${message}`);
  warn(notices, createPaint(options.colors, process.stdout));
}

function readStored(project: Project): StoredFact[] {
  const { facts, problems } = listFacts(project);
  warnOfDamage(project, problems);
  return facts;
}

function showRows(facts: StoredFact[]): void {
  const lines = facts.flatMap((found, index) => {
    const time = typeof found.fact.time === 'string' ? `  ${found.fact.time}` : '';
    const row = `  ${callLabel(found, '  ')}${time}`;
    return found.file === facts[index - 1]?.file ? row : [found.file, row];
  });
  if (lines.length > 0) say(lines.map(printableName).join('\n'));
}

function totalOf(facts: StoredFact[]): string {
  const records = facts.filter(({ storedAs }) => storedAs === 'record').length;
  if (records === 0) return countOf(facts.length, 'fact');
  const others = facts.length - records;
  return `${others > 0 ? `${countOf(others, 'fact')} and ` : ''}${countOf(records, 'record')}`;
}

/** `facts list`. Gives the exit code. */
export function listStored(project: Project, keyword: string | undefined): number {
  const facts = matchFacts(readStored(project), keyword);
  showRows(facts);
  const which = keyword === undefined ? '' : ` match "${printableName(keyword)}"`;
  say(facts.length > 0 ? totalOf(facts) : `No facts or records${which}.`);
  return 0;
}

/** `facts delete`. Gives the exit code. */
export async function deleteStored(
  project: Project,
  id: string | undefined,
  { pattern, all, yes }: DeleteFlags,
  signal: AbortSignal,
): Promise<number> {
  if ([id, pattern, all].filter((given) => given !== undefined).length !== 1)
    throw new UserError('Say what to delete with one of these: an id, --pattern or --all.');
  // An unset variable in a script must not delete everything.
  if (pattern?.trim() === '') throw new UserError('--pattern is empty. To delete every fact, use --all.');
  const stored = readStored(project);
  const chosen = id === undefined ? matchFacts(stored, pattern) : factsWithId(stored, id);
  if (chosen.length === 0 && pattern !== undefined) throw noMatchError(pattern);
  showRows(chosen);

  let isAgreed = chosen.length > 0;
  if (isAgreed && id === undefined && !yes) {
    const confirmations = new Confirmations(signal);
    isAgreed = await confirmations.ask(`Delete ${totalOf(chosen)}?`).finally(() => confirmations.close());
  }
  if (isAgreed) warn(await keepOriginals(project, chosen), createPaint(project.options.colors, process.stdout));
  const deleted = isAgreed ? deleteFacts(project, chosen) : [];
  say(deleted.length > 0 ? `Deleted ${totalOf(deleted)}` : 'Nothing deleted.');
  if (!isAgreed || deleted.length === chosen.length) return 0;
  say(`${chosen.length - deleted.length} changed in the meantime, and were left alone.`);
  return 1;
}
