// Runs the doctor's checks, and collects what they find.
import type { LoggedTest } from '../../baselines/log-path.js';
import type { WorkerSettings } from '../../execution/worker-settings.js';
import { changedLines, findingsOf, quoted, type Evidence, type Finding, type Subject } from './finding.js';
import { machineTextFinder } from './machine-text.js';
import { findPidFiles } from './pid-files.js';
import type { Change, Differences, Trials } from './trials.js';
import { explainUnsteady } from './unsteady.js';
import { evidenceOf, findCulprits } from './variables.js';
import type { Varied } from './variations.js';

interface Examination {
  trials: Trials;
  settings: WorkerSettings;
  variations: Varied[];
  /** The variables that `globalSetup` sets, and so every machine has. */
  fixed: Set<string>;
}

function unfinished({ first }: Subject): Evidence[] {
  if (first.status !== 'unfinished') return [];
  const seen = `The test does not finish (${first.reason}), so nothing was varied.`;
  return [
    { cause: 'unfinished', seen, lines: quoted(first.error.split('\n')), remedy: 'Mend it, and run doctor again.' },
  ];
}

/** Runs the tests with one thing varied at a time. */
export async function examine(tests: LoggedTest[], { trials, settings, variations, fixed }: Examination) {
  const subjects = (await trials.run(tests)).filter(({ first }) => first.status !== 'skipped');
  const evidence = new Map(subjects.map((subject) => [subject, unfinished(subject)]));
  const unsteady: Differences = new Map();
  const of = (subject: Subject) => evidence.get(subject) ?? [];
  const steady = () => subjects.filter((subject) => subject.first.status === 'finished' && !unsteady.has(subject));

  /** A change is the cause only if the log differs every time with it. */
  async function confirm(differing: Differences, change: Change): Promise<void> {
    const lapses = await trials.everSame([...differing.keys()], change);
    for (const [subject, outcome] of differing) if (lapses.has(subject)) unsteady.set(subject, outcome);
  }

  for (const [subject, outcome] of await trials.differing(subjects, {})) {
    if (subject.first.status === 'finished' || outcome.status === 'finished') unsteady.set(subject, outcome);
  }

  for (const { cause, change, when, remedy } of variations) {
    const open = steady().filter((subject) => !of(subject).some((one) => one.cause === cause));
    const differing = await trials.differing(open, change);
    await confirm(differing, change);
    for (const [subject, outcome] of differing) {
      of(subject).push({
        cause,
        seen: `The log differs ${when}.`,
        lines: changedLines(subject.first, outcome),
        remedy,
      });
    }
  }

  const byNames = new Map<string, { change: Change; differing: Differences }>();
  for (const [subject, culprits] of await findCulprits(trials, steady(), fixed)) {
    for (const culprit of culprits) {
      const key = JSON.stringify([culprit.names, culprit.change]);
      const group = byNames.get(key) ?? { change: culprit.change, differing: new Map() as Differences };
      group.differing.set(subject, culprit.outcome);
      byNames.set(key, group);
      of(subject).push(evidenceOf(subject, culprit));
    }
  }
  for (const { differing, change } of byNames.values()) await confirm(differing, change);

  // A log that also differs with nothing changed is unsteady. Checked last, so that a printed time has had time to change.
  const blamed = steady().filter((subject) => of(subject).length > 0);
  for (const [subject, outcome] of await trials.everDiffering(blamed, {})) unsteady.set(subject, outcome);
  for (const [subject, reasons] of await explainUnsteady(trials, settings, unsteady)) evidence.set(subject, reasons);

  for (const [subject, reason] of await findPidFiles(trials, subjects)) of(subject).push(reason);

  const findMachineText = machineTextFinder(settings.root);
  return subjects.flatMap((subject): Finding[] => {
    const spelled = subject.first.status === 'finished' ? findMachineText(subject, of(subject)) : [];
    return findingsOf(subject, [...of(subject), ...spelled]);
  });
}
