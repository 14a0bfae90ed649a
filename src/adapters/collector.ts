import type { Channel } from '../execution/worker/channel.js';
import { Recorder } from '../execution/worker/recorder.js';
import { createRandom } from '../runtime/random.js';
import type { Entry, Session, Slot } from '../runtime/session.js';
import type { Level } from '../runtime/verbosity.js';
import { LimitError } from '../text/limit.js';
import { timeOf } from '../text/moment.js';
import { addNote, NOTE_MODES, type NoteMode, type Notes } from '../text/notes.js';
import { print } from '../text/printer.js';
import { messageOf } from '../text/user-error.js';
import type { Collected, CollectSettings } from './protocol.js';

function stackOf(error: unknown): string {
  const stack: unknown = (error as Partial<Error> | null | undefined)?.stack;
  return typeof stack === 'string' ? stack : '';
}

function describeError(error: unknown): Collected['ending'] {
  try {
    return { type: 'error', text: print(error, { maxLength: 2 ** 20 }), stack: stackOf(error) };
  } catch (problem) {
    return { type: 'error', text: `An error that cannot be printed: ${messageOf(problem)}`, stack: '' };
  }
}

/** Gathers the log of one call of `regtest`. To the test's code it is the session. */
export class Collector implements Session {
  readonly recorder: Recorder;
  readonly random = createRandom();
  readonly time: number | undefined;
  readonly enableLruCache: boolean;
  readonly #entries: string[] = [];
  readonly #samples: Promise<unknown>[] = [];
  #output = '';
  #notes?: Notes;
  /** Remembered, since the test may catch it and would then pass with a log that is cut short. */
  #limit?: LimitError;

  constructor(
    private readonly settings: CollectSettings,
    private readonly show: (text: string) => void,
  ) {
    const channel: Pick<Channel, 'write' | 'stop'> = {
      write: (frame) => {
        if (frame.type === 'output') this.#output = frame.text;
        if (frame.type === 'note') this.#notes = addNote(this.#notes, NOTE_MODES[frame.value], frame.text);
        if (frame.type !== 'entry') return;
        this.#entries[frame.value] = frame.text;
        if (settings.tee) show(frame.text);
      },
      stop: (ending) => {
        throw (this.#limit ??= new LimitError('error' in ending ? ending.error : ending.type));
      },
    };
    this.recorder = new Recorder(channel, settings.maxLogMib);
    Object.assign(this.recorder.printOptions, { sortKeys: settings.sortKeys, serializers: settings.serializers });
    this.recorder.capturesConsole = true;
    this.recorder.phase = 'call';
    this.random.reseed(settings.defaultSeed);
    this.time = settings.now === false ? undefined : timeOf(settings.now);
    this.enableLruCache = settings.enableLruCache;
  }

  get isOpen(): boolean {
    return this.recorder.phase === 'call';
  }

  captures(level: Level): boolean {
    return this.settings.verbosity[level];
  }

  log(level: Level, layOut: Entry): void {
    if (this.captures(level)) this.recorder.entry(layOut);
  }

  reserve(): Slot | undefined {
    const fill = this.recorder.reserve();
    const caught = (error: unknown) => {
      if (this.settings.showExceptions) this.show(stackOf(error) || print(error));
    };
    return fill && { fill, caught, waitFor: (work) => this.#samples.push(work) };
  }

  note(mode: NoteMode, layOut: Entry): void {
    this.recorder.note(mode, layOut);
  }

  /** Here a registered function is an ordinary one. */
  register(): () => void {
    return () => undefined;
  }

  /** Prints the result, and waits for the samples. */
  async finish(result: unknown): Promise<void> {
    this.recorder.output(result);
    for (const sample of this.#samples) await sample;
    if (this.#limit) throw this.#limit;
  }

  close(thrown?: { error: unknown }): Collected {
    this.recorder.phase = 'after';
    return {
      // A sample that never ended has left a hole.
      entries: this.#entries.filter(() => true),
      ending: thrown ? describeError(thrown.error) : { type: 'output', text: this.#output },
      notes: this.#notes,
      warnings: [...this.recorder.warnings],
    };
  }
}
