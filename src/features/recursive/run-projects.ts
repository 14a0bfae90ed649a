import { restoreVariables } from '../../config/global-setup.js';
import type { Project } from '../../config/load-project.js';
import type { EndEvent, Reporter, RunEvent } from '../../model/events.js';
import { relativePath } from '../../model/paths.js';
import { isUserError, messageOf, UserError } from '../../model/user-error.js';
import { flagOf, LOG_LOCATION_KEYS } from '../../options/keys.js';
import { splitReporter } from '../../options/reporter-names.js';
import type { Feature, RunRequest } from '../../run/feature.js';
import { commandFor } from '../../run/hints.js';
import { runTests } from '../../run/pipeline.js';
import { openReporter } from '../../run/run.js';
import { joined, seenFromTop } from './joined-report.js';
import { partsOf, selectionOf } from './parts.js';
import { projectsFrom } from './projects.js';

function refuseForOneProject(top: Project, projects: Project[]): void {
  const key = (['shard', 'queue', 'inspectBrk'] as const).find((each) => projects.some(({ options }) => options[each]));
  const hasPage = top.options.reporter.some((entry) => splitReporter(entry).name === 'html');
  const what = key ? flagOf(key) : hasPage && 'The html reporter';
  if (what) throw new UserError(`${what} works on one project, and not with --recursive. Choose one with --root.`);
}

/** Names the project in an error, and keeps the variables that its `globalSetup` sets from the next one. */
export async function inProject<Value>(folder: string, work: () => Promise<Value>): Promise<Value> {
  const variables = { ...process.env };
  try {
    return await work();
  } catch (error) {
    throw folder && isUserError(error) ? new UserError(`In ${folder}: ${messageOf(error)}`, { cause: error }) : error;
  } finally {
    restoreVariables(variables);
  }
}

/** Runs one project after another, and reports them as one run to the top project's reporters. */
export async function runProjects(top: Project, features: Feature[], { targets = [], signal }: RunRequest) {
  const startedAt = performance.now();
  const projects = await projectsFrom(top);
  refuseForOneProject(top, projects);
  const parts = await partsOf(projects, features, targets);
  const whole = await openReporter(top, features);
  const ends: EndEvent[] = [];
  let abort: RunEvent = { type: 'abort' };
  whole.emit({ type: 'start', total: parts.reduce((sum, { size }) => sum + size, 0), dryRun: top.options.dryRun });
  try {
    for (const part of parts) {
      const folder = relativePath(top.root, part.project.root);
      const emit: Reporter = (own) => {
        const event = seenFromTop(own, folder);
        if (event.type === 'end') ends.push(event);
        else if (event.type === 'abort') abort = event;
        else if (event.type !== 'start') whole.emit(event);
      };
      await inProject(folder, () =>
        runTests(
          part.project,
          features,
          { targets: part.targets, signal },
          {
            reporter: { emit, done: () => Promise.resolve() },
            select: (found) => selectionOf(part, found),
          },
        ),
      );
    }
  } catch (error) {
    whole.emit(abort);
    throw error;
  }
  const end = joined(ends, performance.now() - startedAt);
  whole.emit({ ...end, pruneCommand: commandFor(top, ['prune', '--recursive'], LOG_LOCATION_KEYS) });
  await whole.done();
  return end.report.exitCode;
}
