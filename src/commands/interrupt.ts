export const INTERRUPTED = 130;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const GRACE_MS = 5000;

/** Lets work that was interrupted end its processes and finish its writes, and then gives exit code 130. */
export async function interruptibly(work: (signal: AbortSignal) => Promise<number>): Promise<number> {
  const controller = new AbortController();
  // A second signal does not cut this short, because npm passes on the Ctrl-C that the terminal has sent already.
  const interrupt = () => {
    controller.abort();
    setTimeout(() => process.exit(INTERRUPTED), GRACE_MS);
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    const exitCode = await work(controller.signal);
    if (!controller.signal.aborted) return exitCode;
  } catch (error) {
    if (!controller.signal.aborted) throw error;
  } finally {
    if (!controller.signal.aborted) for (const name of SIGNALS) process.off(name, interrupt);
  }
  process.stderr.write('\nInterrupted.\n');
  return INTERRUPTED;
}
