// A thread's frames, in memory that the host can read at any time, even once the thread is stuck or dead.
import { decodeFrames, encodeFrame } from './frames.js';
import type { Frame } from './protocol.js';

const MIB = 2 ** 20;
const CLOSED = -1;
const { compareExchange, load, store } = Atomics;

export class Journal {
  readonly #length: Uint32Array;
  /** How many tests the thread has left behind, or CLOSED. */
  readonly #turn: Int32Array;
  readonly #bytes: Buffer;
  #read = 0;

  /** Room for the largest log in its shortest entries, and the console. Only what is written takes real memory. */
  static create(maxLogMib: number): Journal {
    return new Journal(new SharedArrayBuffer(Math.ceil(maxLogMib * 5 + 32) * MIB));
  }

  constructor(readonly memory: SharedArrayBuffer) {
    this.#length = new Uint32Array(memory, 0, 1);
    this.#turn = new Int32Array(memory, 4, 1);
    this.#bytes = Buffer.from(memory, 8);
  }

  /** For the thread, after a test. Says whether it may take another: it is not being ended, and the largest log fits. */
  moveOn(): boolean {
    const turn = load(this.#turn, 0);
    return turn !== CLOSED && compareExchange(this.#turn, 0, turn, turn + 1) === turn && load(this.#length, 0) < MIB;
  }

  /** For the host, before it ends the thread. Fails if the thread has moved on from its test of this number. */
  close(turn: number): boolean {
    return compareExchange(this.#turn, 0, turn, CLOSED) === turn;
  }

  write(frame: Frame): void {
    const at = this.#length[0] ?? 0;
    let end = at;
    encodeFrame(frame, (size) => {
      end += size;
      return { bytes: this.#bytes, at };
    });
    store(this.#length, 0, end);
  }

  /** Hands over the frames that are new since the last call. */
  read(onFrame: (frame: Frame) => void): void {
    const from = this.#read;
    this.#read = load(this.#length, 0);
    decodeFrames(this.#bytes.subarray(from, this.#read), onFrame);
  }

  /** Only while no thread writes to it. */
  empty(): void {
    store(this.#length, 0, (this.#read = 0));
    store(this.#turn, 0, 0);
  }
}
