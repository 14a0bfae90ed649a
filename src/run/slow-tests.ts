import type { Executor } from '../execution/executor.js';
import type { Reporter } from '../model/events.js';
import type { Test } from '../model/test.js';
import { titleOf } from '../reporters/titles.js';

const ASK_MS = 1000;
const SLOW_MS = 10_000;
const REMINDER_MS = 60_000;

/** Names a test when it has run for ten seconds, and again each minute. Gives the function that stops this. */
export function nameSlowTests(executor: Pick<Executor, 'running'> | undefined, emit: Reporter): () => void {
  const dueAt = new Map<Test, number>();
  let isStopped = false;

  async function look(): Promise<void> {
    for (const { test, ms } of (await executor?.running?.()) ?? []) {
      if (isStopped || ms < (dueAt.get(test) ?? SLOW_MS)) continue;
      dueAt.set(test, (Math.floor(ms / REMINDER_MS) + 1) * REMINDER_MS);
      emit({ type: 'slow', title: titleOf(test), ms });
    }
  }

  const timer = setInterval(() => void look(), ASK_MS).unref();
  return () => {
    isStopped = true;
    clearInterval(timer);
  };
}
