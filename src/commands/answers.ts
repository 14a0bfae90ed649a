// Reads the user's answers to a command's questions.
import { createInterface } from 'node:readline';
import { stripVTControlCharacters } from 'node:util';

/** The end of input is `quit`. */
type Leaving = 'quit' | 'interrupt';

// Ctrl-D arrives as NUL if it was typed before the terminal was switched to single keys.
const CONTROL_KEYS: Partial<Record<string, Leaving>> = { '\x03': 'interrupt', '\x04': 'quit', '\0': 'quit' };

/** Holds standard input until it is closed: single keys from a terminal, else lines. */
export class Answers<Word extends string> {
  readonly #queue: (Word | Leaving | 'unknown')[] = [];
  readonly close: () => void;
  #wake?: () => void;

  constructor(
    words: readonly Word[],
    private readonly signal?: AbortSignal,
  ) {
    const answerOf = (typed: string) => words.find((word) => typed === word || typed === word[0]);
    const { stdin } = process;
    const quit = () => this.#push('quit');
    const wake = () => this.#wake?.();
    const onKeys = (keys: Buffer) => {
      // An arrow or function key ends in a letter, and so does one pressed with Alt.
      if (keys[0] === 0x1b) return;
      for (const key of stripVTControlCharacters(keys.toString())) {
        const answer = CONTROL_KEYS[key] ?? answerOf(key.toLowerCase());
        if (answer) this.#push(answer);
      }
    };
    const lines = stdin.isTTY ? undefined : createInterface({ input: stdin, crlfDelay: Infinity });
    if (lines)
      lines.on('line', (line) => this.#push(answerOf(line.trim().toLowerCase()) ?? 'unknown')).on('close', quit);
    else stdin.setRawMode(true).on('data', onKeys).on('end', quit).resume();
    if (stdin.readableEnded) quit();
    signal?.addEventListener('abort', wake);

    this.close = () => {
      signal?.removeEventListener('abort', wake);
      if (lines) lines.close();
      else stdin.setRawMode(false).off('data', onKeys).off('end', quit).pause();
    };
  }

  async next(): Promise<Word | Leaving | 'unknown'> {
    while (!this.signal?.aborted) {
      const answer = this.#queue.shift();
      if (answer) return answer;
      await new Promise<void>((wake) => (this.#wake = wake));
    }
    return 'interrupt';
  }

  #push(answer: Word | Leaving | 'unknown'): void {
    this.#queue.push(answer);
    this.#wake?.();
  }
}
