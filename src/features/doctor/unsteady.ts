import type { WorkerSettings } from '../../execution/worker-settings.js';
import { changedLines, type Cause, type Evidence, type Subject } from './finding.js';
import type { Change, Differences, Trials } from './trials.js';
import { CLOCK_REMEDY, LATER, SHARED_REMEDY } from './variations.js';

type Reason = [cause: Cause, because: string, remedy: string];

const CRYPTO: Reason = [
  'crypto',
  'because it uses unseeded crypto',
  'Use the setting seedCrypto: true, on the test or in the config file.',
];
const CLOCK: Reason = ['clock', 'because it reads the clock', CLOCK_REMEDY];
const SHARED: Reason = ['shared-packages', 'because a shared package holds state', SHARED_REMEDY];
const FLAKY: Reason = [
  'flaky',
  'even with the clock held and crypto seeded',
  "Look for a race, or for state left by an earlier run. extraReplacements: ['durations', 'ports'] hides timings and ports.",
];

/** Says why these tests differ from run to run, by finding the fewest settings that make each of them repeat. */
export async function explainUnsteady(
  trials: Trials,
  settings: WorkerSettings,
  unsteady: Differences,
): Promise<Map<Subject, Evidence[]>> {
  const now = Date.now();
  const mends: [Change, Reason[]][] = [
    [{ seedCrypto: true }, [CRYPTO]],
    [{ now }, [CLOCK]],
    [{ seedCrypto: true, now }, [CRYPTO, CLOCK]],
  ];
  // First, because a test that is run apart from the one that changed the package repeats under any setting.
  if (settings.sharedPackages.length > 0) mends.unshift([{ sharedPackages: [] }, [SHARED]]);

  const reasons = new Map<string, Reason[]>();
  for (const [mend, why] of mends) {
    const open = [...unsteady.keys()].filter(({ test }) => !reasons.has(test.id));
    if (open.length === 0) break;
    const tests = open.map(({ test }) => test);
    const change = { sharedPackages: [], ...trials.patienceFor(open), ...mend };
    const mended = (await trials.run(tests, change)).filter(({ first }) => first.status === 'finished');
    // On another day, or a log that shows whole seconds would seem mended by whatever was tried within one.
    const still = await trials.everDiffering(mended, { ...change, ...LATER });
    for (const subject of mended) if (!still.has(subject)) reasons.set(subject.test.id, why);
  }

  return new Map(
    [...unsteady].map(([subject, other]) => [
      subject,
      (reasons.get(subject.test.id) ?? [FLAKY]).map(([cause, because, remedy]) => ({
        cause,
        seen: `The log differs from run to run, ${because}.`,
        lines: changedLines(subject.first, other),
        remedy,
      })),
    ]),
  );
}
