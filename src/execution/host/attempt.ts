// One try at one test: gathers its frames and keeps its deadline.
import type { Attachment } from '../../model/attachment.js';
import type { OutcomeFiles } from '../../model/outcome-files.js';
import { withFileFrame } from '../frames.js';
import type { Ending, Frame, FromHost, Job, Part, RawResult, Remarks, RunningJob } from '../protocol.js';

/** What the attempts of one thread's task, or of one process, have in common. */
export interface Surroundings {
  send(message: FromHost): void;
  /** An attempt adds itself, and whoever concludes it takes it out. */
  running: Set<Attempt>;
  lastInputs?: string[];
}

export class Attempt {
  ending?: Ending;
  readonly #entries: string[] = [];
  readonly #remarks: Remarks = {};
  #inputs?: string[];
  #output = '';
  #console = '';
  #files?: OutcomeFiles;
  #attachments?: Attachment[];
  readonly #parts: Part[] = [];
  #startedAt = performance.now();
  #partStartedAt = this.#startedAt;
  #durationMs?: number;
  #deadline?: { minutes: number; startedAt: number };

  constructor(
    readonly job: Job,
    private readonly surroundings: Surroundings,
  ) {
    surroundings.running.add(this);
  }

  readonly take = (frame: Frame): void => {
    if (this.ending) return;
    if (this.job.isLive && (frame.type === 'entry' || frame.type === 'console')) {
      this.surroundings.send({
        type: 'console',
        id: this.job.id,
        text: frame.text + (frame.type === 'entry' ? '\n' : ''),
      });
    }
    if (frame.type === 'entry') this.#entries[frame.value] = frame.text;
    else if (frame.type === 'console') this.#console += frame.text;
    else if (frame.type === 'output') this.#output = frame.text;
    else if (frame.type === 'inputs') this.#takeInputs(frame.text);
    else if (frame.type === 'file') this.#files = withFileFrame(this.#files, frame);
    else if (frame.type === 'attachment') (this.#attachments ??= []).push(frame.attachment);
    else if (frame.type === 'part') this.#parts.push(this.#takePart(frame.ending, frame.durationMs));
    else if (frame.type === 'begin') this.#startedAt = performance.now();
    else if (frame.type === 'deadline') this.#deadline = { minutes: frame.value, startedAt: performance.now() };
    else if (frame.type === 'finish') [this.ending, this.#durationMs] = [{ type: 'finished' }, frame.value];
    else if (frame.type === 'end') [this.ending, this.#durationMs] = [frame.ending, frame.durationMs];
    else if (frame.type === 'remarks') this.remark(frame.remarks);
  };

  remark(remarks: Remarks): void {
    const warnings = [...(this.#remarks.warnings ?? []), ...(remarks.warnings ?? [])];
    const coverage = this.#remarks.coverage?.concat(remarks.coverage ?? []) ?? remarks.coverage;
    Object.assign(this.#remarks, remarks, { warnings, coverage });
  }

  /** Ends the attempt if its time is up, and says whether it did. */
  timeOut(): boolean {
    const { minutes = Infinity, startedAt = 0 } = this.#deadline ?? {};
    if (this.ending || performance.now() - startedAt < minutes * 60_000) return false;
    const seconds = Number((minutes * 60).toPrecision(6));
    const error = `Timed out after ${seconds} s. If the test needs longer, raise timeoutMinutes.`;
    this.ending = { type: 'failed', reason: 'timeout', error };
    return true;
  }

  progress(): RunningJob {
    return { id: this.job.id, part: this.#parts.length, ms: performance.now() - this.#partStartedAt };
  }

  result(ending: RawResult['ending']): RawResult {
    const { id, isolation, serial, isSuspect } = this.job;
    const isCulprit = isSuspect === true && ending.type === 'failed' && ending.reason === 'crashed';
    const movedFor = this.job.movedFor ?? (isCulprit ? 'a thread that lasts (it crashed)' : undefined);
    // A sample that never ended has left a hole.
    const entries = this.#entries.filter(() => true);
    const part = this.#takePart(ending, this.#durationMs ?? performance.now() - this.#startedAt);
    // Not by spreading, which V8 does slowly for all but the first object.
    return Object.assign({}, this.#remarks, part, {
      id,
      inputs: this.#inputs,
      placement: { isolation, serial, movedFor },
      entries: this.#remarks.unordered ? entries : [entries.join('\n')],
      files: this.#files,
      attachments: this.#attachments,
      parts: this.#parts,
    });
  }

  #takeInputs(json: string): void {
    if (json) this.surroundings.lastInputs = JSON.parse(json) as string[];
    this.#inputs = this.surroundings.lastInputs;
  }

  #takePart(ending: Part['ending'], durationMs: number): Part {
    const warnings = this.#remarks.warnings?.splice(0) ?? [];
    const part = { ending, durationMs: Math.round(durationMs), output: this.#output, console: this.#console, warnings };
    this.#output = this.#console = '';
    this.#partStartedAt = performance.now();
    return part;
  }
}

/** How often the host looks at a running test. */
export const POLL_MS = 20;

/** How many looks a worker gets to leave after its test's end. Native work that the test left can hold it for ever. */
export const POLLS_TO_LEAVE = 50;
