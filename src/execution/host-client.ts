// The runner's side of the host, the process that holds the pool. It starts another if a test brings it down.
import type { ChildProcess } from 'node:child_process';
import { compilerFailureIn } from '../model/compiler-failure.js';
import { UserError } from '../model/user-error.js';
import { LARGEST_BATCH } from './batch.js';
import { forkHost, type ClaimHost } from './host-process.js';
import { killTree } from './process-tree.js';
import type { FromHost, Job, RawResult, RunningJob, ToHost } from './protocol.js';
import { clearScratch, nameScratch } from './scratch.js';
import type { WorkerSettings } from './worker-settings.js';

const KEPT_STDERR = 2000;
const ANSWER_MS = 1500;

interface Waiting {
  job: Job;
  onConsole?: (text: string) => void;
  resolve(result: RawResult): void;
  reject(error: Error): void;
}

export class HostClient {
  /** Set by the command. */
  static claimEarlyHost?: ClaimHost;

  readonly #waiting = new Map<number, Waiting>();
  readonly #handed = new Set<number>();
  readonly #inputs = new Map<number, string[] | undefined>();
  readonly #askers: ((jobs: RunningJob[]) => void)[] = [];
  #unsent: Job[] = [];
  #host?: { child: ChildProcess; exited: Promise<void> };
  #isClosed = false;

  constructor(
    private readonly settings: WorkerSettings,
    takesEarlyHost: boolean,
  ) {
    this.#start(takesEarlyHost ? HostClient.claimEarlyHost?.(settings) : undefined);
  }

  run(job: Job, onConsole?: (text: string) => void): Promise<RawResult> {
    return new Promise((resolve, reject) => {
      if (this.#isClosed) throw new Error('The run has ended.');
      this.#waiting.set(job.id, { job, resolve, reject, onConsole });
      this.#enqueue(job);
    });
  }

  prepare(files: string[]): void {
    if (this.#host) this.#send(this.#host.child, { type: 'prepare', files });
  }

  expectMany(): void {
    if (this.#host) this.#send(this.#host.child, { type: 'expect-many' });
  }

  /** A host that does not answer must not hold up an interrupt, so that counts as none. */
  running(): Promise<RunningJob[]> {
    if (!this.#host || this.#waiting.size === 0) return Promise.resolve([]);
    this.#send(this.#host.child, { type: 'running' });
    return new Promise((resolve) => {
      this.#askers.push(resolve);
      setTimeout(resolve, ANSWER_MS, []).unref();
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#rejectAll(new Error('The run has ended.'));
    if (this.#host) killTree(this.#host.child);
    await this.#host?.exited;
  }

  #enqueue(job: Job): void {
    if (this.#unsent.push(job) > 1) return;
    queueMicrotask(() => {
      const jobs = this.#unsent;
      this.#unsent = [];
      if (!this.#isClosed) this.#send(this.#host?.child ?? this.#start(), { type: 'jobs', jobs });
    });
  }

  #send(child: ChildProcess, message: ToHost): void {
    // A message to a host that has died is sent again to the next one.
    child.send(message, () => undefined);
  }

  #start(child = forkHost(this.settings)): ChildProcess {
    const scratch = nameScratch();
    let stderr = '';
    child.stderr?.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-KEPT_STDERR)));
    child.on('message', (message: FromHost) => this.#host?.child === child && this.#receive(message));
    const exited = new Promise<void>((resolve) => {
      const onEnd = (how: string) => {
        if (this.#host?.child !== child) return;
        this.#host = undefined;
        killTree(child);
        clearScratch(scratch);
        if (this.#isClosed) child.stderr?.destroy();
        else this.#recover(`${how}\n${stderr}`.trim());
        resolve();
      };
      child.on('error', (error) => onEnd(error.message));
      // What it sent before it died is still on its way.
      child.on('exit', (code, signal) => setTimeout(onEnd, this.#isClosed ? 0 : 50, signal ?? `exit code ${code}`));
    });
    this.#host = { child, exited };
    this.#send(child, { type: 'start', settings: { ...this.settings, scratch } });
    return child;
  }

  #receive(message: FromHost): void {
    if (message.type === 'handed') return message.ids.forEach((id) => this.#handed.add(id));
    if (message.type === 'running') return this.#askers.splice(0).forEach((answer) => answer(message.jobs));
    if (message.type === 'console') return this.#waiting.get(message.id)?.onConsole?.(message.text);
    // Under `node --watch`, Node and Yarn report each module that they load on this channel.
    if (!('results' in message)) return;
    for (const result of message.results) {
      const { inputsId, ending } = result;
      const failure = ending.type === 'failed' && compilerFailureIn(ending.error);
      if (failure) return this.#rejectAll(failure);
      if (inputsId !== undefined) this.#inputs.set(inputsId, (result.inputs ??= this.#inputs.get(inputsId)));
      this.#waiting.get(result.id)?.resolve(result);
      this.#waiting.delete(result.id);
      this.#handed.delete(result.id);
    }
    // A list serves only the tests of one batch.
    for (const id of this.#inputs.keys())
      if (this.#inputs.size > LARGEST_BATCH * this.settings.workers) this.#inputs.delete(id);
  }

  /** Any test that was in a thread may be the cause, so each of them gets a process, where it can only harm itself. */
  #recover(how: string): void {
    const all = [...this.#waiting.values()];
    const suspects = all.filter(({ job }) => this.#handed.has(job.id));
    if (suspects.length === 0) return this.#rejectAll(new UserError(`The process that runs the tests ended: ${how}`));
    for (const suspect of suspects) suspect.job = { ...suspect.job, isolation: 'process', isSuspect: true };
    this.#handed.clear();
    for (const { job } of all) this.#enqueue(job);
  }

  #rejectAll(error: Error): void {
    for (const waiting of this.#waiting.values()) waiting.reject(error);
    this.#waiting.clear();
    for (const answer of this.#askers.splice(0)) answer([]);
  }
}
