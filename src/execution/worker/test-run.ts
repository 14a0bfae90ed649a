// One test, from the import of its file to its output. To the test's code it is the session.
import path from 'node:path';
import { types } from 'node:util';
import type { OwnSettings, Undo } from '../../controls/control.js';
import { CONTROLS } from '../../controls/list.js';
import { openMocks } from '../../controls/mocks/index.js';
import { isTelling } from '../../controls/observer.js';
import type { Loader } from '../../loader/loader.js';
import type { Observed } from '../../log/circumstances.js';
import { entry } from '../../log/entries.js';
import { FORMATS, rulesOffWhenPinned, type LogFormat } from '../../log/log-format.js';
import type { Serializer } from '../../log/print-options.js';
import { callerOf } from '../../model/call-sites.js';
import { keyOf } from '../../model/inputs.js';
import type { Failure } from '../../model/outcome.js';
import type { Locator } from '../../model/test.js';
import { isUserError, messageOf } from '../../model/user-error.js';
import type { TestSettings } from '../../options/types.js';
import type { Mocks, Programs } from '../../runtime/session.js';
import { openPrograms } from '../programs/open-programs.js';
import type { Ending, Job, SentTest } from '../protocol.js';
import type { HostSettings } from '../worker-settings.js';
import { lastArguments, listingOf } from './cases.js';
import type { Channel } from './channel.js';
import { checkSettings } from './check-settings.js';
import { stopInside } from './debugger.js';
import type { InputTracker } from './input-tracker.js';
import { placeToMoveTo } from './moving.js';
import { loadProgram, type Program } from './other-kinds.js';
import { Recorder } from './recorder.js';
import { RecordingSession } from './recording-session.js';
import { argumentsOf, callRegistration, findRegistration, toRegistration, type Registration } from './registrations.js';
import { describeError } from './traces.js';

const { isGeneratorObject } = types;
const now = performance.now.bind(performance);
const KEPT_TRACES = 2 ** 20;

type Uncaught = 'uncaughtException' | 'unhandledRejection';
const listenersOf = (event: Uncaught) => (process as NodeJS.EventEmitter).listeners(event);

const unawaited = (how: string, text: string): Ending => ({
  type: 'failed',
  reason: 'unawaited',
  error: `This ${how} after the test had returned. An await is missing: the test must wait for all the work that it starts.\n${text}`,
});

export class TestRun extends RecordingSession {
  readonly recorder: Recorder;
  readonly format: LogFormat;
  /** What has to be put back after the test. */
  readonly undos: (Undo | undefined)[] = [];
  observed?: Observed;
  own: OwnSettings = {};
  #programs?: Programs;
  #mocks?: Mocks;
  readonly #atEnd: (() => unknown)[] = [];
  readonly #registrations: Registration[] = [];
  #traces = '';
  #file = '';
  #expectsExit = false;
  /** Under `throws`: whether the test's function is still running. */
  #expectedError?: 'awaited' | 'over';
  #earlierListeners: unknown[] = [];
  isUnordered = false;

  constructor(
    private readonly job: Job,
    readonly channel: Channel,
    readonly settings: HostSettings,
    readonly loader: Loader,
    readonly inputs: InputTracker,
    readonly keepClean: (object: object) => void,
  ) {
    super(settings);
    this.format = FORMATS[job.format];
    this.recorder = new Recorder(channel, settings.maxLogMib, this.format);
    channel.beforeEnd.push(() => isTelling(this.observed) && channel.remark({ observed: this.observed }));
  }

  get sent(): SentTest {
    return this.job.tests[0];
  }

  get timers(): TestSettings['timers'] {
    return this.job.timers ?? this.settings.timers;
  }

  async run(): Promise<Ending> {
    const { program } = this.sent;
    let ending: Ending;
    try {
      await this.#putControlsInForce();
      ending = await (program === undefined ? this.#runFunction() : this.#runProgram(loadProgram(program)));
    } catch (error) {
      ending = this.failure(error);
    }
    try {
      if (this.#atEnd.length > 0) await this.#cleanUp();
    } catch (error) {
      if (ending.type === 'finished') ending = this.failure(error);
      else this.recorder.warnings.add(`also failed in onTestEnd: ${messageOf(error)}`);
    }
    this.recorder.phase = 'after';
    for (const control of CONTROLS) control.beforeDrain?.();
    if (this.#traces) this.channel.remark({ traces: this.#traces });
    return ending;
  }

  async #putControlsInForce(): Promise<void> {
    for (const control of CONTROLS) {
      const work = control.beforeControls?.(this);
      if (work) this.undos.push(await work);
    }
    for (const control of CONTROLS) this.undos.push(control.beforeImport?.(this));
  }

  /** From the import to the call it awaits only what it must: each `await` gives work that the import left a turn. */
  async #runFunction(): Promise<Ending> {
    const { file, choice } = this.sent;
    const locator = this.sent.locator as Locator;
    const given = path.join(this.settings.root, file);
    this.#file = this.loader.resolve(given, given, 'import').path;
    await this.#setUp();
    const exports = await this.loader.import(this.#file);

    const registration = findRegistration(locator, file, this.#registrations);
    const own = checkSettings(registration.settings);
    if (own.skip) return { type: 'skipped', reason: 'skip', why: own.skip === true ? undefined : own.skip };
    const to = placeToMoveTo(this.job, this.settings, own);
    if (to) return { type: 'move', to };

    const { logger, args } = argumentsOf(registration, own.args);
    // Making the list of cases is the test's own code, which may hang.
    if (choice && own.timeoutMinutes !== undefined) this.channel.setDeadline(own.timeoutMinutes);
    if (choice === 'list') return await this.#list(own);
    if (choice?.fixture) this.inputs.note(keyOf('read', choice.fixture.path));
    const last = lastArguments(own, choice);
    args.push(...(Array.isArray(last) ? last : await last));

    this.#beforeCall({ ...own, logger });
    this.#tellHost(own);
    if (this.settings.inspectBrk) stopInside(registration.fn);
    return await this.#call(() => callRegistration(registration, locator, exports, args), own);
  }

  async #setUp(): Promise<void> {
    const { serializersFile, setupFiles } = this.settings;
    for (const setup of setupFiles) await this.loader.import(setup);
    if (serializersFile === undefined) return;
    const exports = await this.loader.import(serializersFile);
    const config = (exports.default ?? exports) as { serializers?: Serializer[] };
    this.recorder.printOptions.serializers = config.serializers;
  }

  async #list(own: TestSettings): Promise<Ending> {
    this.channel.remark({ listing: await listingOf(own) });
    return { type: 'finished' };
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
        channel.setDeadline(settings.timeoutMinutes);
        this.#beforeCall({});
      },
      end: (ending, output = '') => {
        recorder.outputText(output);
        channel.write({ type: 'part', ending, durationMs: now() - startedAt });
        startedAt = now();
      },
    });
    return { type: 'finished' };
  }

  #beforeCall(own: OwnSettings): void {
    this.own = own;
    for (const control of CONTROLS) this.undos.push(control.beforeCall?.(this, own));
    this.recorder.printOptions.sortKeys = own.sortKeys ?? this.settings.sortKeys;
  }

  /** Sends on those of the test's own settings that act outside the worker. */
  #tellHost(own: TestSettings): void {
    const { extraReplacements, tolerance, timeoutMinutes, unordered } = own;
    const isSeeded = own.seedCrypto ?? this.settings.seedCrypto;
    const isClockHeld = (own.now ?? this.settings.now) !== false || this.timers === 'virtual';
    const keep = [own.keep ?? [], rulesOffWhenPinned(this.format, { isClockHeld, isSeeded })].flat();
    if (extraReplacements !== undefined || keep.length > 0 || tolerance !== undefined || unordered) {
      this.channel.remark({ rules: { extraReplacements, keep }, tolerance, unordered, isClockHeld });
    }
    if (timeoutMinutes !== undefined) this.channel.setDeadline(timeoutMinutes);
  }

  async #call(call: () => unknown, { throws, unordered = false }: TestSettings): Promise<Ending> {
    this.recorder.phase = 'call';
    this.loader.units.mayBeStale = true;
    this.#expectsExit = throws === true && this.format.logsExit;
    if (throws) this.#expectedError = 'awaited';
    this.#earlierListeners = [...listenersOf('uncaughtException'), ...listenersOf('unhandledRejection')];
    this.isUnordered = unordered;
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
    } finally {
      if (throws) this.#expectedError = 'over';
    }
    await this.finish(output);
    if (this.#atEnd.length > 0) {
      await this.#cleanUp();
      await this.settle();
    }
    for (const control of CONTROLS) {
      const work = control.finishLog?.();
      if (work) await work;
    }
    for (const control of CONTROLS) control.afterCall?.();
    if (this.format.failsLateWork) {
      this.recorder.phase = 'after';
      this.recorder.late = {};
    }
    return { type: 'finished' };
  }

  /** Runs all that `onTestEnd` was given, and then throws the first error. */
  async #cleanUp(): Promise<void> {
    const errors: unknown[] = [];
    for (let fn; (fn = this.#atEnd.pop());) {
      try {
        await fn();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
  }

  #describe(error: unknown): string {
    return describeError(error, this.settings.root, this.loader.units);
  }

  protected caught(error: unknown): void {
    if (!this.settings.showExceptions || this.#traces.length > KEPT_TRACES) return;
    this.#traces += `${this.#describe(error)}\n`;
  }

  register(options: unknown, settings: unknown, callee: CallableFunction): (applied: unknown[]) => void {
    const isWanted =
      this.recorder.phase === 'import' && (this.loader.running?.filename ?? callerOf(callee)) === this.#file;
    return (applied) => void (isWanted && this.#registrations.push(toRegistration(options, settings, applied)));
  }

  programs(): Programs {
    return (this.#programs ??= openPrograms(this));
  }

  mocks(): Mocks {
    return (this.#mocks ??= openMocks(this));
  }

  onTestEnd(fn: () => unknown): void {
    if (typeof fn !== 'function') throw new TypeError('onTestEnd needs a function: onTestEnd(() => server.close()).');
    if (this.recorder.phase === 'after') throw new Error('onTestEnd was called when the test had ended.');
    this.#atEnd.push(fn);
  }

  failure(error: unknown, reason: Failure = this.recorder.phase === 'import' ? 'load' : 'threw'): Ending {
    const { file, line } = this.sent;
    const isOurs = this.recorder.phase === 'import' && isUserError(error);
    const text = isOurs ? `${file}:${line}: ${error.message}` : this.#describe(error);
    return this.recorder.late ? unawaited('came', text) : { type: 'failed', reason, error: text };
  }

  /** What `process.exit` does. */
  exit(code: typeof process.exitCode | null): never {
    if (this.#expectsExit && this.recorder.phase === 'call') {
      this.recorder.outputText(`process.exit(${code ?? process.exitCode ?? 0})`);
      this.giveUpOnCalls();
      return this.channel.stop({ type: 'finished' });
    }
    const remedy = this.format.logsExit ? 'Return instead, or expect it with throws: true.' : 'Return instead.';
    const error = new Error(`The test called process.exit(${code ?? ''}) before its end. ${remedy}`);
    return this.channel.stop(this.failure(error, 'crashed'));
  }

  /** Only a listener that the test's function added may handle the error. One from a package's import would hide failures. */
  uncaught(error: unknown, event: Uncaught): void {
    const isHeard = (name: Uncaught) =>
      this.recorder.phase === 'call' && listenersOf(name).some((each) => !this.#earlierListeners.includes(each));
    if (isHeard(event)) return;
    if (isHeard('uncaughtException'))
      return void (process as NodeJS.EventEmitter).emit('uncaughtException', error, event);
    if (!this.#expectedError) return this.channel.stop(this.failure(error));
    if (this.#expectedError === 'over') return this.channel.stop(unawaited('came', this.#describe(error)));
    this.giveUpOnCalls();
    this.recorder.outputText(this.recorder.layOut((options) => this.layout.print(error, options)));
    this.channel.stop({ type: 'finished' });
  }

  /** The test's ending, now that the work which it left has ended or been given up. */
  afterLateWork(ending: Ending): Ending {
    const { late } = this.recorder;
    this.recorder.late = undefined;
    if (late?.line !== undefined) return unawaited('was logged', late.line);
    const exitCode = Number(process.exitCode ?? 0);
    if (late && this.format.logsExit && exitCode !== 0) this.recorder.line(entry('EXIT CODE', `${exitCode}`));
    return ending;
  }
}
