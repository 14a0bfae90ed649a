import type { Test } from '../model/test.js';

/** `hasRun` makes room for another test. It comes before the verdict, which may wait for other tests to run. */
export type Work<Result> = (test: Test, hasRun: () => void) => Promise<Result>;

/**
 * Works on all the tests, in order, with `atOnce` of them waiting to run: thousands would fill the heap and slow each
 * collection. Those of a group take no room, since they are one job.
 */
export function inTurns<Result>(tests: Test[], atOnce: number, work: Work<Result>): Promise<Map<Test, Result>> {
  const results = new Map<Test, Result>();
  let started = 0;
  let ended = 0;
  return new Promise((resolve, reject) => {
    function startNext(): void {
      while (started < tests.length) {
        const test = tests[started++] as Test;
        const takesRoom = test.group === undefined;
        work(test, takesRoom ? startNext : () => undefined).then((result) => {
          results.set(test, result);
          if (++ended === tests.length) resolve(results);
        }, reject);
        if (takesRoom) return;
      }
    }
    if (tests.length === 0) resolve(results);
    for (let room = atOnce; room > 0 && started < tests.length; room--) startNext();
  });
}
