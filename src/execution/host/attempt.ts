import type { Ending, Frame, Job, RawResult, Remarks } from '../protocol.js';

/** The longest delay that a timer takes. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/** One try at one test: gathers its frames and keeps its clock. */
export class Attempt {
  ending?: Ending;
  /** Set by whoever runs the test. Stops it by force. */
  onTimeout?: () => void;
  readonly #entries: string[] = [];
  readonly #remarks: Remarks = {};
  #output = '';
  #console = '';
  #startedAt?: number;
  #timer?: NodeJS.Timeout;

  constructor(readonly job: Job) {}

  readonly take = (frame: Frame): void => {
    if (frame.type === 'entry') this.#entries[frame.index] = frame.text;
    else if (frame.type === 'console') this.#console += frame.text;
    else if (frame.type === 'output') this.#output = frame.text;
    else if (frame.type === 'clock') this.#startClock(frame.minutes);
    else if (frame.type === 'end') this.ending ??= frame.ending;
    else if (frame.type === 'remarks') {
      const warnings = [...(this.#remarks.warnings ?? []), ...(frame.remarks.warnings ?? [])];
      Object.assign(this.#remarks, frame.remarks, { warnings });
    }
  };

  #startClock(minutes: number): void {
    this.#startedAt ??= performance.now();
    clearTimeout(this.#timer);
    const onTimeout = () => {
      const seconds = Number((minutes * 60).toPrecision(6));
      const error = `Timed out after ${seconds} s. If the test needs longer, raise timeoutMinutes.`;
      this.ending ??= { type: 'failed', reason: 'timeout', error };
      this.onTimeout?.();
    };
    this.#timer = setTimeout(onTimeout, Math.min(minutes * 60_000, MAX_DELAY_MS));
  }

  stopClock(): void {
    clearTimeout(this.#timer);
  }

  result(ending: RawResult['ending']): RawResult {
    const { isolation, serial, movedFor } = this.job;
    return {
      ...this.#remarks,
      placement: { isolation, serial, movedFor },
      durationMs: Math.round(performance.now() - (this.#startedAt ?? performance.now())),
      entries: this.#entries.filter(() => true),
      output: this.#output,
      console: this.#console,
      ending,
    };
  }
}
