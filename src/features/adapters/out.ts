// The `out` object that `regtest` hands to another runner's test.

/** What `regtest` hands to its function. */
export interface Out {
  /** Adds text to the log, as one entry. */
  write: (text: string) => void;
  /** Adds a value to the log, as it is at this moment. */
  print: (value: unknown) => void;
  /** Calls `fn`, sync or async, and logs what it writes to the console, stdout and stderr. Gives what `fn` gives. */
  capture: <T>(fn: () => T) => T;
}

export interface RegtestOptions {
  /** Tells apart several calls in one test. Each has a log of its own. */
  name?: string;
}
