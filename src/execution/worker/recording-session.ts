// What a test's code logs, samples and notes, on its way to a recorder.
import { entry } from '../../log/entries.js';
import type { WriteMode } from '../../model/outcome-files.js';
import * as layout from '../../runtime/layout.js';
import type { Entry, Session, Slot, Mocks } from '../../runtime/session.js';
import type { Level, Verbosity } from '../../runtime/verbosity.js';
import { Attachments } from './attachments.js';
import type { Origin, Recorder } from './recorder.js';

export abstract class RecordingSession implements Session {
  abstract readonly recorder: Recorder;
  abstract mocks(): Mocks;
  abstract onTestEnd(fn: () => unknown): void;
  readonly layout = layout;
  readonly enableLruCache: boolean;
  readonly #verbosity: Verbosity;
  readonly #samples: Promise<unknown>[] = [];
  readonly #atReturn: (() => void)[] = [];
  #attachments?: Attachments;

  constructor(settings: { verbosity: Verbosity; enableLruCache: boolean }) {
    this.#verbosity = settings.verbosity;
    this.enableLruCache = settings.enableLruCache;
  }

  abstract register(options: unknown, settings: unknown, callee: CallableFunction): (applied: unknown[]) => void;

  /** Told of an error that became a sample's result. */
  protected abstract caught(error: unknown): void;

  captures(level: Level): boolean {
    return this.#verbosity[level];
  }

  log(level: Level, layOut: Entry): void {
    if (this.captures(level)) this.recorder.entry(layOut);
  }

  reserve(origin: Origin = 'sampled'): Slot | undefined {
    const fill = this.recorder.reserve(origin);
    if (!fill) return undefined;
    const waitFor = (work: Promise<unknown> | undefined) => {
      if (!work) return;
      this.#samples.push(work);
      // `finish` passes its failure on.
      work.catch(() => undefined);
    };
    return {
      fill,
      fillWith: (value, layOut) =>
        waitFor(this.recorder.printValue(value, origin, (text) => fill((options) => layOut(text, options)))),
      caught: (error) => this.caught(error),
      waitFor,
      atReturn: (giveUp) => void this.#atReturn.push(giveUp),
      layOut: (part) => this.recorder.layOut(part),
    };
  }

  attach(name: unknown, content: unknown, options: unknown): void {
    (this.#attachments ??= new Attachments(this.recorder)).add(name, content, options);
  }

  attachPath(name: unknown, path: unknown, options: unknown): void {
    (this.#attachments ??= new Attachments(this.recorder)).addPath(name, path, options);
  }

  note(mode: WriteMode, layOut: Entry): void {
    this.recorder.file('log', mode, layOut);
  }

  /** Each value is printed when it is yielded, since the generator may change it later. */
  async runToEnd(generator: Generator | AsyncGenerator): Promise<unknown> {
    for (;;) {
      const step = await generator.next();
      if (step.done) return step.value as unknown;
      this.reserve('yielded')?.fillWith(step.value, (text) => entry('YIELD', text));
    }
  }

  /** Prints the result, and waits for the samples. */
  async finish(result: unknown): Promise<void> {
    const printing = this.recorder.output(result);
    if (printing) await printing;
    await this.settle();
  }

  /** Waits for the entries that are still open. */
  protected async settle(): Promise<void> {
    while (this.#samples.length > 0) for (const sample of this.#samples.splice(0)) await sample;
    this.giveUpOnCalls();
  }

  protected giveUpOnCalls(): void {
    for (const giveUp of this.#atReturn.splice(0)) giveUp();
  }
}
