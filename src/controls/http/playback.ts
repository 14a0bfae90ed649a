// Hands an exchange to the client. It does so for a real answer too, so that the code sees the same when it is replayed.
import { nextTurn } from '../real-time.js';
import { errorOf, type Answer, type Exchange } from './exchange.js';

export class Playback {
  #wake?: () => void;
  #hold?: { close(): void };
  #isStopped = false;

  constructor(
    readonly exchange: Exchange,
    private readonly signal: AbortSignal,
  ) {
    signal.addEventListener('abort', () => this.wake());
  }

  /** Says that the exchange has grown. */
  wake(): void {
    this.#hold?.close();
    this.#wake?.();
  }

  /** A client that still waits is told nothing more. */
  stop(): void {
    this.#isStopped = true;
    this.#hold?.close();
  }

  async answer(): Promise<Answer> {
    for (;;) {
      this.signal.throwIfAborted();
      const { head, end } = this.exchange;
      if (head) return { ...head, body: this.#body() };
      if (typeof end !== 'string') throw errorOf(end);
      await this.#change();
    }
  }

  async *#body(): AsyncGenerator<Buffer> {
    for (let at = 0; ;) {
      this.signal.throwIfAborted();
      const { chunks, end } = this.exchange;
      const chunk = chunks[at];
      if (!chunk && end === 'complete') return;
      if (!chunk && end === 'open') {
        await this.#change();
        continue;
      }
      // The client gets to handle one chunk before the next comes, or the error.
      if (at++ > 0 || !chunk) await nextTurn();
      if (chunk) yield chunk;
      else if (typeof end !== 'string') throw errorOf(end);
    }
  }

  /** Holds the event loop as a socket would: the timer with which a client gives up often does not. */
  #change(): Promise<void> {
    if (!this.#isStopped) {
      const { port1 } = new MessageChannel();
      port1.ref();
      this.#hold = port1;
    }
    return new Promise((resolve) => (this.#wake = resolve));
  }
}
