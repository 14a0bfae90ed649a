import type { Entry } from '../../runtime/session.js';
import { isLimitError } from '../../text/limit.js';
import { print } from '../../text/printer.js';
import type { PrintOptions } from '../../text/printer.js';
import type { Channel } from './channel.js';

const byteLength = Buffer.byteLength.bind(Buffer);

/** Console output is not compared, only shown, so this much of it is enough. */
const KEPT_CONSOLE = 2 ** 20;

/** Sends one test's lines and output to the host, within the limits. */
export class Recorder {
  phase: 'import' | 'call' | 'after' = 'import';
  readonly printOptions: PrintOptions;
  readonly warnings = new Set<string>();
  #room: number;
  #consoleRoom = KEPT_CONSOLE;
  #count = 0;

  constructor(
    private readonly channel: Channel,
    private readonly maxLogMib: number,
  ) {
    this.#room = maxLogMib * 2 ** 20;
    this.printOptions = {
      maxLength: this.#room,
      onOpaque: (name) =>
        this.warnings.add(
          `printed an instance of ${name} that shows nothing, so a change in it would pass. Add a serializer.`,
        ),
    };
  }

  entry(layOut: Entry): void {
    if (this.phase === 'after')
      this.warnings.add('logged a line after it had returned, which is not in its log. Await that work.');
    if (this.phase !== 'call') return;
    const text = this.#withinLimits(layOut);
    this.channel.write({ type: 'entry', value: this.#count++, text });
  }

  output(value: unknown): void {
    this.channel.write({ type: 'output', value: 0, text: this.#withinLimits((options) => print(value, options)) });
  }

  console(text: string): void {
    if (this.#consoleRoom <= 0 || text === '') return;
    const isCut = text.length >= this.#consoleRoom;
    const kept = isCut ? `${text.slice(0, this.#consoleRoom)}\n(The rest is left out.)\n` : text;
    this.#consoleRoom -= text.length;
    this.channel.write({ type: 'console', value: 0, text: kept });
  }

  /** Past a limit the test ends here: an error could be caught, and the log would then be cut short. */
  #withinLimits(layOut: Entry): string {
    let text: string;
    try {
      text = layOut(this.printOptions);
    } catch (error) {
      if (!isLimitError(error)) throw error;
      this.channel.stop({ type: 'failed', reason: 'limit', error: error.message });
    }
    this.#room -= byteLength(text) + 1;
    if (this.#room >= 0) return text;
    const error = `The log is larger than maxLogMib (${this.maxLogMib} MiB). Log less, or raise maxLogMib.`;
    return this.channel.stop({ type: 'failed', reason: 'limit', error });
  }
}
