import { decodeFrames, encodeFrame } from './frames.js';
import type { Frame } from './protocol.js';

const MIB = 2 ** 20;

/** A thread's frames, in memory that the host can still read once the thread is stuck or dead. */
export class Journal {
  readonly #length: Uint32Array;
  readonly #bytes: Buffer;

  /** Room for the largest log in its shortest entries, and the console. Only what is written takes real memory. */
  static create(maxLogMib: number): Journal {
    return new Journal(new SharedArrayBuffer(Math.ceil(maxLogMib * 4 + 32) * MIB));
  }

  constructor(readonly memory: SharedArrayBuffer) {
    this.#length = new Uint32Array(memory, 0, 1);
    this.#bytes = Buffer.from(memory, 4);
  }

  write(frame: Frame): void {
    const at = this.#length[0] ?? 0;
    let end = at;
    encodeFrame(frame, (size) => {
      end += size;
      return { bytes: this.#bytes, at };
    });
    Atomics.store(this.#length, 0, end);
  }

  /** Reads all frames and empties the journal. */
  drain(onFrame: (frame: Frame) => void): void {
    decodeFrames(this.#bytes.subarray(0, Atomics.exchange(this.#length, 0, 0)), onFrame);
  }
}
