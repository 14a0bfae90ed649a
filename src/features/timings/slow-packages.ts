import { addTo } from '../../model/add-to.js';
import type { Outcome } from '../../model/outcome.js';

/** Packages that were evaluated again for test after test, slowest first. */
interface SlowPackages {
  names: string[];
  /** Their part of the tests' time, from 0 to 1. */
  share: number;
}

export type Timing = Pick<Outcome, 'isolation' | 'durationMs' | 'packageMs'>;

const NOTICEABLE_MS = 2000;
/** A package with less than this part of all the packages' time is not worth the risk of sharing it. */
const LEAST_PART = 0.05;

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** The packages to name, if `sharedPackages` would save most of the tests' time and enough of it to notice. */
export function slowPackagesOf(
  timings: Timing[],
  { workers, sharedPackages }: { workers: number; sharedPackages: string[] },
): SlowPackages | undefined {
  const evaluations = new Map<string, number[]>();
  for (const { isolation, packageMs = {} } of timings) {
    if (isolation !== 'thread') continue;
    for (const [name, ms] of Object.entries(packageMs)) addTo(evaluations, name, ms);
  }
  // Each thread evaluates even a shared package once. That first time includes compiling it, so it is the slowest.
  const savings = [...evaluations]
    .filter(([name]) => !sharedPackages.includes(name))
    .map(([name, times]) => ({ name, ms: sum(times.sort((a, b) => b - a).slice(workers)) }))
    .sort((a, b) => b.ms - a.ms);
  const savedMs = sum(savings.map(({ ms }) => ms));
  const testMs = sum(timings.map(({ durationMs }) => durationMs));
  if (savedMs < NOTICEABLE_MS || savedMs <= testMs / 2) return undefined;

  const least = Math.min(savedMs * LEAST_PART, (savings[0]?.ms ?? 0) / 2);
  const named = savings.filter(({ ms }) => ms >= least);
  return { names: named.map(({ name }) => name), share: sum(named.map(({ ms }) => ms)) / testMs };
}

export function packageAdvice({ names, share }: SlowPackages): string {
  return (
    `Evaluating ${names.join(', ')} anew for each test took ${Math.round(share * 100)}% of the tests' time.\n` +
    'To keep a package loaded, list it in sharedPackages. Do so only if it holds no state that a test changes.'
  );
}
