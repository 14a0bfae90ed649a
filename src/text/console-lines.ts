import { entry, formatMessage } from './entries.js';
import type { PrintOptions } from './printer.js';

export type StreamName = 'stdout' | 'stderr';

/** As `console.log` joins its arguments, but through the printer: `util.inspect` differs from Node to Node. */
export function consoleText(args: unknown[], options: PrintOptions): string {
  return typeof args[0] === 'string'
    ? formatMessage(args, options)
    : args.map((value) => formatMessage([value], options)).join(' ');
}

/** Turns what is written to stdout and stderr into entries, one for each line. */
export class ConsoleLines {
  #stream: StreamName = 'stdout';
  #rest = '';

  constructor(private readonly onEntry: (text: string) => void) {}

  write(stream: StreamName, text: string): void {
    if (stream !== this.#stream) this.flush();
    this.#stream = stream;
    const [first = '', ...more] = text.split('\n');
    const lines = [this.#rest + first, ...more];
    const rest = lines.pop() ?? '';
    this.#rest = '';
    for (const line of lines) this.onEntry(entry(stream.toUpperCase(), line));
    this.#rest = rest;
  }

  /** Call it before any other entry, and at the end. */
  flush(): void {
    const rest = this.#rest;
    this.#rest = '';
    if (rest !== '') this.onEntry(`${entry(this.#stream.toUpperCase(), rest)}\n\\ no line end`);
  }
}
