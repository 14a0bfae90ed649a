import type { Entry, Session, Slot } from '../../runtime/session.js';
import type { Level, Verbosity } from '../../runtime/verbosity.js';
import { entry } from '../../text/entries.js';
import type { NoteMode } from '../../text/notes.js';
import { print } from '../../text/printer.js';
import type { Recorder } from './recorder.js';

/** What a test's code logs, samples and notes, on its way to a recorder. */
export abstract class RecordingSession implements Session {
  abstract readonly recorder: Recorder;
  readonly enableLruCache: boolean;
  readonly #verbosity: Verbosity;
  readonly #samples: Promise<unknown>[] = [];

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

  reserve(): Slot | undefined {
    const fill = this.recorder.reserve();
    return fill && { fill, caught: (error) => this.caught(error), waitFor: (work) => this.#samples.push(work) };
  }

  note(mode: NoteMode, layOut: Entry): void {
    this.recorder.note(mode, layOut);
  }

  /** Each value is printed when it is yielded, since the generator may change it later. */
  async runToEnd(generator: Generator | AsyncGenerator): Promise<unknown> {
    for (;;) {
      const step = await generator.next();
      if (step.done) return step.value as unknown;
      this.recorder.entry((options) => entry('YIELD', print(step.value, options)));
    }
  }

  /** Prints the result, and waits for the samples. */
  async finish(result: unknown): Promise<void> {
    this.recorder.output(result);
    for (const sample of this.#samples) await sample;
  }
}
