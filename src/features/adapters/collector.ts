import { withFileFrame } from '../../execution/frames.js';
import type { Channel } from '../../execution/worker/channel.js';
import { Recorder } from '../../execution/worker/recorder.js';
import { RecordingSession } from '../../execution/worker/recording-session.js';
import { LimitError } from '../../log/limit.js';
import { print } from '../../log/printer.js';
import type { OutcomeFiles } from '../../model/outcome-files.js';
import { messageOf } from '../../model/user-error.js';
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
export class Collector extends RecordingSession {
  readonly recorder: Recorder;
  readonly #entries: string[] = [];
  #output = '';
  #files?: OutcomeFiles;
  /** Remembered, since the test may catch it and would then pass with a log that is cut short. */
  #limit?: LimitError;

  constructor(
    readonly settings: CollectSettings,
    private readonly show: (text: string) => void,
  ) {
    super(settings);
    const channel: Pick<Channel, 'write' | 'stop'> = {
      write: (frame) => {
        if (frame.type === 'output') this.#output = frame.text;
        if (frame.type === 'file') this.#files = withFileFrame(this.#files, frame);
        if (frame.type !== 'entry') return;
        this.#entries[frame.value] = frame.text;
        if (settings.tee) show(frame.text);
      },
      stop: (ending) => {
        throw (this.#limit ??= new LimitError('error' in ending ? ending.error : ending.type));
      },
    };
    this.recorder = new Recorder(channel, settings.maxLogMib, settings.format);
    Object.assign(this.recorder.printOptions, { sortKeys: settings.sortKeys, serializers: settings.serializers });
    this.recorder.capturesConsole = true;
    this.recorder.phase = 'call';
  }

  get isOpen(): boolean {
    return this.recorder.phase === 'call';
  }

  protected caught(error: unknown): void {
    if (this.settings.showExceptions) this.show(stackOf(error) || print(error));
  }

  /** Here a registered function is an ordinary one. */
  register(): () => void {
    return () => undefined;
  }

  override async finish(result: unknown): Promise<void> {
    await super.finish(result);
    if (this.#limit) throw this.#limit;
  }

  close(thrown?: { error: unknown }): Collected {
    this.recorder.phase = 'after';
    return {
      // A sample that never ended has left a hole.
      entries: this.#entries.filter(() => true),
      ending: thrown ? describeError(thrown.error) : { type: 'output', text: this.#output },
      files: this.#files,
      warnings: [...this.recorder.warnings],
    };
  }
}
