import path from 'node:path';
import { types } from 'node:util';
import type { Loader } from '../../loader/loader.js';
import type { StreamName } from '../../log/console-lines.js';
import { entry } from '../../log/entries.js';
import { FORMATS, rulesOffWhenPinned, type LogFormat } from '../../log/log-format.js';
import { timeOf } from '../../log/moment.js';
import type { Serializer } from '../../log/printer.js';
import type { Failure } from '../../model/outcome.js';
import type { Locator } from '../../model/test.js';
import { isUserError, UserError } from '../../model/user-error.js';
import { setClock } from '../../runtime/clock.js';
import { capturePino, isPino } from '../../runtime/pino/capture.js';
import { seedEverything } from '../../runtime/random.js';
import { seedCrypto } from '../../runtime/seeded-crypto.js';
import type { Entry } from '../../runtime/session.js';
import type { TestSettings } from '../../runtime/test-settings.js';
import type { Ending, Job } from '../protocol.js';
import type { WorkerSettings } from '../worker-settings.js';
import type { Channel } from './channel.js';
import { checkSettings } from './check-settings.js';
import { stopInside } from './debugger.js';
import { loadProgram, type Program } from './program.js';
import { Recorder } from './recorder.js';
import { RecordingSession } from './recording-session.js';
import { callRegistration, findRegistration, toRegistration, type Registration } from './registrations.js';
import { callerOf, describeError } from './traces.js';

const { isGeneratorObject } = types;
const now = performance.now.bind(performance);
const KEPT_TRACES = 2 ** 20;

const MISSING_AWAIT = 'An await is missing: the test must wait for all the work that it starts.';

/** One test, from the import of its file to its output. To the test's code it is the session. */
export class TestRun extends RecordingSession {
  readonly recorder: Recorder;
  readonly format: LogFormat;
  /** What has to be put back after the test. */
  readonly undos = [() => setClock(undefined), () => seedCrypto(undefined)];
  readonly #registrations: Registration[] = [];
  #traces = '';
  #file = '';
  #isPinned = false;
  #expectsExit = false;
  /** Set from a test's return until the work that it left has ended. */
  #late?: { failure?: string };

  constructor(
    private readonly job: Job,
    readonly channel: Channel,
    private readonly settings: WorkerSettings,
    private readonly loader: Loader,
  ) {
    super(settings);
    this.format = FORMATS[job.format];
    this.recorder = new Recorder(channel, settings.maxLogMib, this.format);
  }

  protected caught(error: unknown): void {
    if (!this.settings.showExceptions || this.#traces.length > KEPT_TRACES) return;
    this.#traces += `${describeError(error, this.settings.root, this.loader.units)}\n`;
  }

  register(options: unknown, settings: unknown, callee: CallableFunction): (applied: unknown[]) => void {
    const isWanted =
      this.recorder.phase === 'import' && (this.loader.running?.filename ?? callerOf(callee)) === this.#file;
    return (applied) => void (isWanted && this.#registrations.push(toRegistration(options, settings, applied)));
  }

  failure(error: unknown, reason: Failure = this.recorder.phase === 'import' ? 'load' : 'threw'): Ending {
    if (this.#late) {
      const text = describeError(error, this.settings.root, this.loader.units);
      return {
        type: 'failed',
        reason: 'unawaited',
        error: `This came after the test had returned. ${MISSING_AWAIT}\n${text}`,
      };
    }
    const [{ file, line }] = this.job.tests;
    const isOurs = this.recorder.phase === 'import' && isUserError(error);
    const text = isOurs
      ? `${file}:${line}: ${error.message}`
      : describeError(error, this.settings.root, this.loader.units);
    return { type: 'failed', reason, error: text };
  }

  console(stream: StreamName, text: string): void {
    if (this.recorder.capturesConsole) this.#noteLateLine(() => text.trimEnd());
    this.recorder.console(stream, text);
  }

  /** What `process.exit` does. */
  exit(code: typeof process.exitCode | null): never {
    if (this.#expectsExit && this.recorder.phase === 'call') {
      this.recorder.outputText(`process.exit(${code ?? process.exitCode ?? 0})`);
      return this.channel.stop({ type: 'finished' });
    }
    const remedy = this.format.logsExit ? 'Return instead, or expect it with throws: true.' : 'Return instead.';
    const error = new Error(`The test called process.exit(${code ?? ''}) before its end. ${remedy}`);
    return this.channel.stop(this.failure(error, 'crashed'));
  }

  /** The test's ending, now that the work which it left has ended or been given up. */
  afterLateWork(ending: Ending): Ending {
    const { failure } = this.#late ?? {};
    const isOfCall = this.#late !== undefined;
    this.#late = this.recorder.onLateEntry = undefined;
    if (failure !== undefined) return { type: 'failed', reason: 'unawaited', error: failure };
    const exitCode = Number(process.exitCode ?? 0);
    if (isOfCall && this.format.logsExit && exitCode !== 0) this.recorder.line(entry('EXIT CODE', `${exitCode}`));
    return ending;
  }

  #noteLateLine(layOut: Entry | undefined): void {
    if (!this.#late || this.#late.failure !== undefined) return;
    // Set first, since a getter of the printed value may log too.
    this.#late.failure = `This was logged after the test had returned. ${MISSING_AWAIT}`;
    this.#late.failure += `\n${layOut?.(this.recorder.printOptions) ?? 'A sample'}`;
  }

  async run(): Promise<Ending> {
    try {
      const [{ file, program, ...test }] = this.job.tests;
      if (program !== undefined) return await this.#runProgram(loadProgram(program));
      const locator = test.locator as Locator;
      const given = path.join(this.settings.root, file);
      this.#file = this.loader.resolve(given, given, 'import').path;
      await this.#setUp();
      const exports = await this.loader.import(this.#file);
      const registration = findRegistration(locator, file, this.#registrations);
      const own = checkSettings(registration.settings);
      if (own.skip) return { type: 'skipped', reason: 'skip', why: own.skip === true ? undefined : own.skip };
      const move = this.#moveFor(own);
      if (move) return move;
      const args = this.#prepare(registration, own);
      if (this.settings.inspectBrk) stopInside(registration.fn);
      return await this.#call(() => callRegistration(registration, locator, exports, args), own);
    } catch (error) {
      return this.failure(error);
    } finally {
      this.recorder.phase = 'after';
      if (this.#traces) this.channel.write({ type: 'remarks', remarks: { traces: this.#traces } });
    }
  }

  async #setUp(): Promise<void> {
    const { serializersFile, setupFiles } = this.settings;
    this.#pin({});
    for (const setup of setupFiles) await this.loader.import(setup);
    if (serializersFile !== undefined) {
      const config = await this.loader.import(serializersFile);
      this.recorder.printOptions.serializers = (
        (config.default ?? config) as { serializers?: Serializer[] }
      ).serializers;
    }
  }

  async #runProgram(program: Program): Promise<Ending> {
    const { settings, loader, channel, recorder } = this;
    await this.#setUp();
    let startedAt = now();
    await program.run(this.job.tests, {
      root: settings.root,
      loader,
      begin: () => {
        // What the code logs is not compared, and an error from here on is no failure to load.
        recorder.phase = 'replay';
        channel.write({ type: 'clock', value: settings.timeoutMinutes, text: '' });
        this.#pin({});
      },
      end: (ending, output = '') => {
        recorder.outputText(output);
        channel.write({ type: 'part', ending, durationMs: now() - startedAt });
        startedAt = now();
      },
    });
    return { type: 'finished' };
  }

  /** Settings that are not literals show only now. */
  #moveFor({ isolation = this.settings.isolation, serial = false }: TestSettings): Ending | undefined {
    const { job } = this;
    const { gpus, inspectBrk = false } = this.settings;
    const mustStay =
      job.isolation === 'process' &&
      (job.movedFor !== undefined || job.isSuspect === true || gpus.length > 0 || inspectBrk);
    const to = {
      isolation: mustStay ? job.isolation : isolation,
      serial: serial || job.serial,
      movedFor: job.movedFor,
    };
    return to.isolation === job.isolation && to.serial === job.serial ? undefined : { type: 'move', to };
  }

  /** Sets the clock and the seeds. */
  #pin(own: TestSettings): { isClockHeld: boolean; isSeeded: boolean } {
    const {
      now = this.settings.now,
      seedCrypto: isSeeded = this.settings.seedCrypto,
      seed = this.settings.defaultSeed,
    } = own;
    const time = now === false ? undefined : timeOf(now);
    const shift = this.settings.variation?.clockShiftMs;
    // Left alone if it can be, since a setup file may have put a fake clock of its own over it.
    if (own.now !== undefined || !this.#isPinned)
      setClock(time !== undefined ? () => time : shift ? (real) => real() + shift : undefined);
    this.#isPinned = true;
    seedEverything(seed);
    seedCrypto(isSeeded ? seed : undefined);
    return { isClockHeld: time !== undefined, isSeeded };
  }

  /** Puts the test's own settings in force, and returns its arguments. */
  #prepare({ options = {} }: Registration, own: TestSettings): unknown[] {
    if (typeof options !== 'object' || options === null) {
      throw new UserError(
        'The first argument of registerUnittest must be an object: registerUnittest({ logger })(fn).',
      );
    }
    const { logger, ...kwargs } = options as { logger?: unknown };
    if (isPino(logger)) this.undos.push(capturePino(logger));
    else if (logger !== undefined && typeof Reflect.get(Object(logger), 'rule') !== 'function') {
      throw new UserError('The logger cannot be captured. Pass getLogger() or a pino logger, or leave it out.');
    }
    const { extraReplacements, tolerance, timeoutMinutes, unordered } = own;
    const { isClockHeld, isSeeded } = this.#pin(own);
    const keep = [own.keep ?? [], rulesOffWhenPinned(this.format, { isClockHeld, isSeeded })].flat();
    if (extraReplacements !== undefined || keep.length > 0 || tolerance !== undefined || unordered) {
      const remarks = { rules: { extraReplacements, keep }, tolerance, unordered, isClockHeld };
      this.channel.write({ type: 'remarks', remarks });
    }
    if (timeoutMinutes !== undefined) this.channel.write({ type: 'clock', value: timeoutMinutes, text: '' });
    this.recorder.printOptions.sortKeys = own.sortKeys ?? this.settings.sortKeys;
    this.recorder.capturesConsole = own.captureConsole ?? this.settings.captureConsole;
    return [...(Object.keys(kwargs).length > 0 ? [kwargs] : []), ...(own.args ?? [])];
  }

  async #call(call: () => unknown, { throws }: TestSettings): Promise<Ending> {
    this.recorder.phase = 'call';
    this.loader.units.mayBeStale = true;
    this.#expectsExit = throws === true && this.format.logsExit;
    let output: unknown;
    try {
      output = await call();
      if (isGeneratorObject(output)) output = await this.runToEnd(output);
      if (throws) {
        const error = 'The test has throws: true, but it returned. Mend the code, or remove the setting.';
        return { type: 'failed', reason: 'did-not-throw', error };
      }
    } catch (error) {
      if (!throws) throw error;
      output = error;
    }
    await this.finish(output);
    if (this.format.failsLateWork) {
      this.recorder.phase = 'after';
      this.recorder.onLateEntry = (layOut) => this.#noteLateLine(layOut);
      this.#late = {};
    }
    return { type: 'finished' };
  }
}
