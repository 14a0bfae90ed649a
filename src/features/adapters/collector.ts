// Gathers the log of one call of `regtest`. To the test's code it is the session.
import { freeSpy } from '../../controls/mocks/log-calls.js';
import { withFileFrame } from '../../execution/frames.js';
import type { Channel } from '../../execution/worker/channel.js';
import { Recorder } from '../../execution/worker/recorder.js';
import { RecordingSession } from '../../execution/worker/recording-session.js';
import { LimitError } from '../../log/limit.js';
import { readError } from '../../log/read-error.js';
import type { Attachment } from '../../model/attachment.js';
import type { OutcomeFiles } from '../../model/outcome-files.js';
import { UserError } from '../../model/user-error.js';
import type { Mocks } from '../../runtime/session.js';
import type { Collected, CollectSettings } from './protocol.js';

// Taken now, before a test can replace them.
const { setTimeout } = process.getBuiltinModule('timers');
const activeResources = process.getActiveResourcesInfo.bind(process);
/** How many milliseconds to wait for pending file operations. They may be another test's, so the wait is bounded. */
const MOST_PAUSES = 20;

function refuse(name: string): never {
  throw new Error(
    `${name} does not work in regtest, where the other runner loads the modules and ends the test. Use that runner's own, or a test made with registerUnittest.`,
  );
}

export class Collector extends RecordingSession {
  readonly recorder: Recorder;
  readonly #entries: string[] = [];
  #output = '';
  #files?: OutcomeFiles;
  #attachments?: Attachment[];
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
        if (frame.type === 'attachment') (this.#attachments ??= []).push(frame.attachment);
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

  /** Also for a moment after the test's function has returned. */
  get isListening(): boolean {
    return this.isOpen || this.recorder.late !== undefined;
  }

  /** Gives work that was not awaited a moment to log a line, which would otherwise be lost. */
  async failOnLateLine(): Promise<void> {
    const late: { line?: string } = {};
    Object.assign(this.recorder, { phase: 'after', late });
    let pauses = 0;
    do await new Promise((resolve) => setTimeout(resolve, 1));
    while (++pauses < MOST_PAUSES && activeResources().some((name) => name.startsWith('FSReq')));
    this.recorder.late = undefined;
    if (late.line === undefined) return;
    throw new UserError(
      `This was logged after the test had returned. An await is missing: the test must wait for all the work that it starts.\n${late.line}`,
    );
  }

  protected caught(error: unknown): void {
    if (!this.settings.showExceptions) return;
    const { stack, text } = readError(error);
    this.show(stack || text);
  }

  /** Here a registered function is an ordinary one. */
  register(): () => void {
    return () => undefined;
  }

  mocks(): Mocks {
    return { freeSpy, spy: () => refuse('spy(object, key)'), mockModule: () => refuse('mockModule') };
  }

  onTestEnd(): void {
    refuse('onTestEnd');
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
      ending: thrown ? { type: 'error', ...readError(thrown.error) } : { type: 'output', text: this.#output },
      files: this.#files,
      attachments: this.#attachments,
      warnings: [...this.recorder.warnings],
    };
  }
}
