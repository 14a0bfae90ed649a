// A running test's way to the host.
import type { Ending, Frame, Job, Remarks } from '../protocol.js';

const now = performance.now.bind(performance);
const exit = process.exit.bind(process);
const { stringify } = JSON;
const { setPrototypeOf } = Object;

export class Channel {
  readonly #startedAt = now();
  /** Called however the test ends, unless it is stopped from outside. */
  readonly beforeEnd: ((ending: Ending) => void)[] = [];

  constructor(
    readonly job: Job,
    readonly write: (frame: Frame) => void,
  ) {
    write({ type: 'begin', value: job.id, text: '' });
  }

  remark(remarks: Remarks): void {
    this.write({ type: 'remarks', remarks });
  }

  /** No keys means the same inputs as the last test had. */
  tellInputs(keys: string[] = []): void {
    // Without a prototype, since the test may have given arrays a `toJSON`.
    this.write({ type: 'inputs', value: 0, text: keys.length > 0 ? stringify(setPrototypeOf(keys, null)) : '' });
  }

  setDeadline(minutes: number): void {
    this.write({ type: 'deadline', value: minutes, text: '' });
  }

  end(ending: Ending): void {
    const durationMs = now() - this.#startedAt;
    for (let i = 0; i < this.beforeEnd.length; i++) this.beforeEnd[i]?.(ending);
    this.write(
      ending.type === 'finished'
        ? { type: 'finish', value: durationMs, text: '' }
        : { type: 'end', ending, durationMs },
    );
  }

  /** Ends the test, and with it the thread or process, in a way that its code cannot catch. */
  stop(ending: Ending): never {
    this.end(ending);
    process.removeAllListeners('exit');
    return exit(0);
  }
}
