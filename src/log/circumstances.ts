// What the rules know of the run that made a log.

/** What a test did that tells varying text from data. */
export interface Observed {
  /** Those that the system gave to its servers. */
  ports: number[];
  /** Those from which clients reached its servers. */
  clientPorts: number[];
  /** The start of each digest that it computed, in hex. */
  digests: string[] | 'too many';
  /** It took unseeded random values from crypto. */
  usedCrypto: boolean;
}

/** Enough to tell a digest by, and no more than a UUID made from one keeps unchanged. */
export const DIGEST_START = 12;

/** All that the rules of format 2 know of one run of one test. */
export interface Circumstances extends Partial<Observed> {
  /** Whether the clock showed this time during the run. */
  isDuringRun(time: number): boolean;
  /** The zone in which the test writes local times. */
  timeZone?: string;
  /** The test's clock stood at `now`, so any time but a real one is data. */
  isClockHeld?: boolean;
  askedForHome(): boolean;
  /** Whether the project's code spells this text out, so that it is the same on every machine. */
  isInSource(text: string): boolean;
  isHeadCommit(hash: string): boolean;
}

const SLACK_MS = 5000;

/** From `startedAt` until now, give or take a few seconds, also on a clock that was set ahead by `shiftMs`. */
export function runSince(startedAt: number, shiftMs = 0): Circumstances['isDuringRun'] {
  const endedAt = Date.now();
  return (time) => [time, time - shiftMs].some((each) => each >= startedAt - SLACK_MS && each <= endedAt + SLACK_MS);
}
