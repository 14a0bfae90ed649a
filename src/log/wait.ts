// Bounds the time that the printer waits for promises, bodies and streams.
import timers from 'node:timers';

// Saved at load, because a test may fake the timers.
const { clearTimeout, setTimeout } = timers;

export const WAIT_SECONDS = 2;
export const LATE = Symbol('late');

/** The time that one value's promises and streams have to finish. */
export class Wait {
  #timer?: NodeJS.Timeout;
  #halves = 0;
  readonly #waiting = new Set<(late: typeof LATE) => void>();

  readonly isHalfOver = (): boolean => this.#halves > 0;

  /** Even when the time is up, work that is done by the timers' next turn counts. */
  readonly until = <Result>(work: PromiseLike<Result>): Promise<Result | typeof LATE> =>
    new Promise<Result | typeof LATE>((resolve, reject) => {
      this.#waiting.add(resolve);
      this.#timer ??= this.#start();
      void Promise.resolve(work)
        .then(resolve, reject)
        .then(() => this.#waiting.delete(resolve));
    });

  #start(): NodeJS.Timeout {
    return setTimeout(
      () => {
        this.#timer = ++this.#halves < 2 ? this.#start() : undefined;
        if (!this.#timer) for (const giveUp of this.#waiting) giveUp(LATE);
      },
      this.#halves < 2 ? WAIT_SECONDS * 500 : 0,
    );
  }

  end(): void {
    clearTimeout(this.#timer);
  }
}
