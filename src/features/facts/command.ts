import type { Command } from 'commander';
import { addOptions, perform } from '../../commands/flags.js';
import { withoutPatterns, type Project } from '../../config/load-project.js';
import { testKeyOf } from '../../model/test.js';
import { discardReportsOf } from '../../reporters/old-reports.js';
import type { Feature } from '../../run/feature.js';
import { choosing } from '../../run/find-tests.js';
import { runTests } from '../../run/pipeline.js';
import { findFacts } from './find-facts.js';
import { deleteStored, listStored, type DeleteFlags } from './list-and-delete.js';
import { selectFacts } from './stored-facts.js';
import { updateInTurn } from './update-command.js';

const FILTER = 'Part of a name, class or method, or the start of a uuid';

/** A run of the facts alone. */
async function verify(
  project: Project,
  features: Feature[],
  filter: string | undefined,
  signal: AbortSignal,
): Promise<number> {
  discardReportsOf(project);
  const { tests, problems } = selectFacts(findFacts(project.root, project.options.factsDir), filter, project);
  const keys = new Set(tests.map(testKeyOf));
  const chosen = choosing((test) => keys.has(testKeyOf(test)), problems);
  // A config file's patterns are meant for tests, and the run would be refused if they matched none.
  return (await runTests(withoutPatterns(project), [chosen, ...features], { signal })).exitCode;
}

export function defineFacts(program: Command, features: Feature[]): void {
  const facts = program.command('facts').description('Verify, update, list or delete recorded calls');

  addOptions(facts.command('verify'), 'facts verify')
    .description('Replay the facts, and run no test')
    .argument('[filter]', FILTER)
    .action((filter: string | undefined, _, command: Command) =>
      perform(command, (project, signal) => verify(project, features, filter, signal)),
    );

  addOptions(facts.command('update').option('-y, --yes', 'Update them all without asking'), 'facts update')
    .description('Show each fact that differs, and ask whether to store the new result')
    .argument('[filter]', FILTER)
    .action((filter: string | undefined, { yes = false }: { yes?: boolean }, command: Command) =>
      perform(command, (project, signal) => updateInTurn(project, filter, yes, signal)),
    );

  addOptions(facts.command('list').option('-k, --keyword <word>', FILTER), 'facts list')
    .description('List the facts, and the records of regress')
    .action(({ keyword }: { keyword?: string }, command: Command) =>
      perform(command, (project) => Promise.resolve(listStored(project, keyword))),
    );

  const remove = facts
    .command('delete')
    .description('Delete facts, or records of regress')
    .argument('[id]', "A uuid, the start of one, or a report's id")
    .option('--pattern <filter>', FILTER)
    .option('--all', 'Every fact and record')
    .option('-y, --yes', 'Do not ask');
  addOptions(remove, 'facts list').action((id: string | undefined, flags: DeleteFlags) =>
    perform(remove, (project, signal) => deleteStored(project, id, flags, signal)),
  );
}
