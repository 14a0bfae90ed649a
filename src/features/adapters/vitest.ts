import { codeOf, UserError } from '../../model/user-error.js';
import type { Out, RegtestOptions } from './out.js';
import { ENDED_EARLY, runRegtest, type HostTest } from './regtest.js';

interface Suite {
  readonly name: string;
  readonly suite?: Suite | undefined;
}

/** The part of Vitest's context that is used. */
interface Context {
  readonly task: Suite & {
    readonly file: { readonly filepath: string };
    readonly fails?: boolean | undefined;
    readonly context?: Omit<Context, 'task'>;
    readonly result?:
      | {
          readonly state?: string;
          readonly pending?: boolean;
          readonly retryCount?: number;
          readonly repeatCount?: number;
        }
      | undefined;
  };
  readonly signal?: { readonly aborted: boolean };
  readonly onTestFinished?: (callback: () => void) => void;
}

/** Compares what `fn` logs and returns with this test's baseline. Return or await the promise. */
export async function regtest(context: Context, fn: (out: Out) => unknown, options?: RegtestOptions): Promise<void> {
  const task = (context as Partial<Context> | undefined)?.task;
  if (!task) {
    throw new UserError(
      "regtest needs the test's context first: test('title', (t) => regtest(t, (out) => ...)). test.each gives none, so use test.for. With fixtures, pass { task }.",
    );
  }
  const namesOf = (step?: Suite): string[] =>
    step && !('filepath' in step) ? [...namesOf(step.suite), step.name] : [];
  // With fixtures a test must take its context apart, and may pass only `{ task }`.
  const whole = task.context ?? context;
  // The signal stays aborted through the retries of a test that timed out.
  const signal = whole.signal?.aborted ? undefined : whole.signal;
  const test: HostTest = {
    file: task.file.filepath,
    fileRun: task.file,
    title: namesOf(task).join(' > '),
    identity: task,
    attempt: `${task.result?.repeatCount ?? 0}.${task.result?.retryCount ?? 0}`,
    isAbandoned: () => signal?.aborted ?? false,
    hasFailed: () => task.result?.state === 'fail',
    isSkip: (error) => codeOf(error) === 'VITEST_PENDING',
    isSkipped: () => task.result?.pending === true,
    mayFail: () => task.fails === true,
  };
  let hasEnded = false;
  whole.onTestFinished?.(() => {
    if (!hasEnded) throw new UserError(ENDED_EARLY);
  });
  await runRegtest(test, fn, options).finally(() => (hasEnded = true));
}
