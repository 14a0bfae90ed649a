import type { Ending, Frame } from '../protocol.js';

/** A running test's way to the host. */
export interface Channel {
  write(frame: Frame): void;
  /** Ends the test, and with it the thread or process, in a way that its code cannot catch. */
  stop(ending: Ending): never;
}
