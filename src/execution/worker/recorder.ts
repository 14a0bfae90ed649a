// Sends one test's lines and output to the host, within the limits.
import { ConsoleLines, consoleText, type StreamName } from '../../log/console-lines.js';
import { isLimitError } from '../../log/limit.js';
import type { LogFormat } from '../../log/log-format.js';
import type { PrintOptions } from '../../log/print-options.js';
import { printAwaited } from '../../log/printer.js';
import type { Unseen } from '../../log/shape.js';
import type { Attachment } from '../../model/attachment.js';
import { WRITE_MODES, type WriteMode } from '../../model/outcome-files.js';
import type { Entry } from '../../runtime/session.js';
import type { Channel } from './channel.js';

const byteLength = Buffer.byteLength.bind(Buffer);

/** Console output is not compared, only shown, so this much of it is enough. */
const KEPT_CONSOLE = 2 ** 20;

export type Origin = 'returned' | 'yielded' | 'sampled' | 'spied';

export class Recorder {
  phase: 'import' | 'call' | 'replay' | 'after' = 'import';
  capturesConsole = false;
  /** Puts placeholders for the paths of the test's workspaces, whatever the rules are. */
  hidePaths?: (text: string) => string;
  /** Set while a line that comes after the test's return fails it. Gets the first such line. */
  late?: { line?: string };
  readonly #lines = new ConsoleLines((text) => this.entry(() => text));
  readonly printOptions: PrintOptions;
  readonly warnings = new Set<string>();
  readonly #unseen = new Set<string>();
  #room: number;
  #consoleRoom = KEPT_CONSOLE;
  #count = 0;

  constructor(
    private readonly channel: Pick<Channel, 'write' | 'stop'>,
    private readonly maxLogMib: number,
    format: LogFormat,
  ) {
    this.#room = maxLogMib * 2 ** 20;
    this.printOptions = {
      format,
      maxLength: this.#room,
      onOpaque: (name) =>
        this.warnings.add(
          `printed an instance of ${name} that shows nothing, so a change in it would pass. Add a serializer.`,
        ),
      onUnseen: (unseen, path) => this.#warnOfUnseen(unseen, `value${path}`, 'logged'),
    };
  }

  /** Once for each kind of thing, at the first place that has it: a list may hold thousands. */
  #warnOfUnseen({ what, remedy }: Unseen, path: string, origin: string): void {
    if (this.#unseen.has(what)) return;
    this.#unseen.add(what);
    this.warnings.add(`cannot show ${what}, at the ${origin} ${path}, so a change in it would pass. ${remedy}`);
  }

  entry(layOut: Entry): void {
    if (this.phase === 'after') this.#late(layOut);
    else this.reserve()?.(layOut);
  }

  /** Keeps the next place in the log, and returns how to fill it. */
  reserve(origin?: Origin): ((layOut: Entry) => void) | undefined {
    if (this.phase === 'after') this.#late(origin === 'spied' ? () => 'The call of a spy' : undefined);
    if (this.phase !== 'call') return undefined;
    this.#lines.flush();
    const value = this.#count++;
    return (layOut) => this.channel.write({ type: 'entry', value, text: this.#withinLimits(layOut) });
  }

  #late(layOut: Entry | undefined): void {
    const { late } = this;
    if (!late) this.warnings.add('logged a line after it had returned, which is not in its log. Await that work.');
    if (!late || late.line !== undefined) return;
    // Set first, since a getter of the printed value may log too. A reserved place has no text yet.
    late.line = 'A sample';
    if (layOut) late.line = layOut(this.printOptions);
  }

  /** Sends a line as it is, whatever the phase. */
  line(text: string): void {
    this.channel.write({ type: 'entry', value: this.#count++, text: this.#withinLimits(() => text) });
  }

  file(name: string, mode: WriteMode, layOut: Entry): void {
    if (this.phase !== 'call') return;
    this.channel.write({
      type: 'file',
      value: WRITE_MODES.indexOf(mode),
      text: `${name}\n${this.#withinLimits(layOut)}`,
    });
  }

  /** It is made only if there is room for its size. */
  attachment(size: number, make: () => Attachment): void {
    if (this.phase !== 'call') return;
    this.#take(size, 'The log and its files are');
    const attachment = make();
    if ('text' in attachment && this.hidePaths) attachment.text = this.hidePaths(attachment.text);
    this.channel.write({ type: 'attachment', attachment });
  }

  /** Hands `use` the text of a value with its contents. Returns a promise only if those have to be waited for. */
  printValue(value: unknown, origin: Origin, use: (text: string) => void): Promise<void> | undefined {
    // What a spy returns goes to the code under test, so the test cannot read it first.
    const onUnseen = (unseen: Unseen, path: string) =>
      void (origin === 'spied' || this.#warnOfUnseen(unseen, `value${path}`, origin));
    const text = this.layOut((options) => printAwaited(value, { ...options, onUnseen }, origin === 'returned'));
    if (typeof text === 'string') return void use(text);
    // A test that has failed in the meantime must not write into the log of the next.
    return text.then(
      (later) => (this.phase === 'after' ? undefined : use(later)),
      (error: unknown) => (this.phase === 'after' ? undefined : this.#stopAtLimit(error)),
    );
  }

  output(value: unknown): Promise<void> | undefined {
    this.#lines.flush();
    return this.printValue(value, 'returned', (text) => this.outputText(text));
  }

  outputText(text: string): void {
    this.#lines.flush();
    this.channel.write({ type: 'output', value: 0, text: this.#withinLimits(() => text) });
  }

  /** The text of a `console.log`, if that is part of the log. */
  format(args: unknown[]): string | undefined {
    return this.#isCapturing ? this.layOut((options) => consoleText(args, options)) : undefined;
  }

  get #isCapturing(): boolean {
    return this.capturesConsole && this.phase === 'call';
  }

  console(stream: StreamName, text: string): void {
    if (this.#isCapturing) return this.#lines.write(stream, text);
    if (this.capturesConsole && this.late) this.#late(() => text.trimEnd());
    if (this.#consoleRoom <= 0 || text === '') return;
    const isCut = text.length >= this.#consoleRoom;
    const kept = isCut ? `${text.slice(0, this.#consoleRoom)}\n(The rest is left out.)\n` : text;
    this.#consoleRoom -= text.length;
    this.channel.write({ type: 'console', value: 0, text: kept });
  }

  layOut<Text>(layOut: (options: PrintOptions) => Text): Text {
    try {
      return layOut(this.printOptions);
    } catch (error) {
      return this.#stopAtLimit(error);
    }
  }

  /** Past a limit the test ends here: an error could be caught, and the log would then be cut short. */
  #stopAtLimit(error: unknown): never {
    if (!isLimitError(error)) throw error;
    return this.channel.stop({ type: 'failed', reason: 'limit', error: error.message });
  }

  #withinLimits(layOut: Entry): string {
    const laidOut = this.layOut(layOut);
    const text = this.hidePaths?.(laidOut) ?? laidOut;
    this.#take(byteLength(text) + 1, 'The log is');
    return text;
  }

  #take(size: number, subject: string): void {
    this.#room -= size;
    if (this.#room >= 0) return;
    const error = `${subject} larger than maxLogMib (${this.maxLogMib} MiB). Log less, or raise maxLogMib.`;
    this.channel.stop({ type: 'failed', reason: 'limit', error });
  }
}
