import { isUtf8 } from 'node:buffer';
import { entry, formatMessage } from './entries.js';
import type { PrintOptions } from './print-options.js';

export type StreamName = 'stdout' | 'stderr';

/** Follows a text whose last line is unfinished. */
export const NO_LINE_END = '\n\\ no line end';

/** As `console.log` joins its arguments, but through the printer: `util.inspect` differs from Node to Node. */
export function consoleText(args: unknown[], options: PrintOptions): string {
  return typeof args[0] === 'string'
    ? formatMessage(args, options)
    : args.map((value) => formatMessage([value], options)).join(' ');
}

const BYTE_BASE = 0xdc00;

/** A byte that is not UTF-8 becomes a lone surrogate, which a log spells out, so that different bytes stay different. */
export function textOfBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes
    .toString('latin1')
    .replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(BYTE_BASE + byte.charCodeAt(0)));
}

/** Mends the characters of a chunk that ended in the middle of one. */
export function rejoinBytes(text: string): string {
  return text.replace(/[\udc80-\udcff]+/gu, (run) => textOfBytes(Buffer.from(run, 'latin1')));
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
    for (const line of lines) this.onEntry(entry(stream.toUpperCase(), rejoinBytes(line)));
    this.#rest = rest;
  }

  /** Call it before any other entry, and at the end. */
  flush(): void {
    const rest = this.#rest;
    this.#rest = '';
    if (rest !== '') this.onEntry(entry(this.#stream.toUpperCase(), rejoinBytes(rest)) + NO_LINE_END);
  }
}
