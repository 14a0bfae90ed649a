import { Answers } from './answers.js';
import { say } from './say.js';

/** Asks questions of yes or no. The end of input is no, to this question and to all that follow. */
export class Confirmations {
  readonly #answers: Answers<'yes' | 'no'>;
  #hasEnded = false;

  constructor(private readonly signal: AbortSignal) {
    this.#answers = new Answers(['yes', 'no'], signal);
  }

  async ask(question: string): Promise<boolean> {
    for (;;) {
      process.stdout.write(`${question} [y/n] `);
      const answer = this.#hasEnded ? 'quit' : await this.#answers.next();
      if (answer === 'interrupt') {
        // A terminal that gives single keys sends Ctrl-C as one of them, and no signal.
        if (!this.signal.aborted) process.emit('SIGINT', 'SIGINT');
        this.signal.throwIfAborted();
      }
      this.#hasEnded = answer === 'quit';
      say(answer === 'unknown' ? 'Answer y or n.' : answer === 'yes' ? 'yes' : 'no');
      if (answer !== 'unknown') return answer === 'yes';
    }
  }

  close(): void {
    this.#answers.close();
  }
}
