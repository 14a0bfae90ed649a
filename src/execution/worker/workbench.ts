// What a thread and a process have in common: the loader, and the surroundings in which a test runs.
import path from 'node:path';
import { undoAll, wrap } from '../../controls/intercept.js';
import { CONTROLS } from '../../controls/list.js';
import type { Compiler } from '../../loader/compiler.js';
import { Loader, type LoaderOptions } from '../../loader/loader.js';
import type { Module } from '../../loader/module.js';
import { packageNameOf } from '../../loader/resolver.js';
import { shared } from '../../runtime/session.js';
import type { Ending, Job } from '../protocol.js';
import type { HostSettings } from '../worker-settings.js';
import { coverGetBuiltinModule } from './builtins.js';
import type { Channel } from './channel.js';
import { CoverageCounter } from './coverage-counter.js';
import { InputTracker } from './input-tracker.js';
import { Leftovers } from './leftovers.js';
import type { SharedPackages } from './shared-packages.js';
import { TestRun } from './test-run.js';
import { installTraces } from './traces.js';

const now = performance.now.bind(performance);
const WATCH_PACKAGES = CONTROLS.filter((control) => 'onPackage' in control);
const WRITES_FILES = /^node:(?:fs|child_process|worker_threads)/;

/** The wait for a finished test's background work must not count against a short timeout. */
const DRAIN_MINUTES = 0.5;

const STUCK =
  'The test waits for a promise that nothing can settle any more: no timer or I/O is left. Look for a missing resolve().';

export class Workbench {
  readonly loader: Loader;
  readonly inputs = new InputTracker();
  readonly #leftovers = new Leftovers((type) => this.inputs.noteResource(type));
  readonly #coverage?: CoverageCounter;
  #generation = 0;
  #test?: TestRun;
  #packageMs: Record<string, number> = {};

  constructor(
    private readonly settings: HostSettings,
    options: Required<Pick<LoaderOptions, 'builtin' | 'cannotTake' | 'compiler'>> & Pick<LoaderOptions, 'skipsUnused'>,
    private readonly sharedPackages?: SharedPackages,
    private readonly keepClean: (object: object) => void = () => undefined,
  ) {
    if (settings.coverage) this.#coverage = new CoverageCounter();
    this.loader = new Loader({
      ...options,
      onProjectScript: this.#coverage?.add,
      define: settings.define,
      isDebugged: settings.inspectBrk,
      root: settings.root,
      builtin: (id, style) => {
        if (WRITES_FILES.test(id)) this.loader.units.mayBeStale = true;
        this.inputs.noteBuiltin(id);
        return options.builtin(id, style);
      },
      onResolve: this.inputs.note,
      onKnownPackage: (module) => {
        module.isLeftOver = false;
        sharedPackages?.replay(module);
        for (const control of WATCH_PACKAGES) control.onPackage?.(module);
      },
      compiler: this.#unseen(options.compiler),
      aroundPackage: (module, evaluate) => this.#evaluatePackage(module, evaluate),
    });
    for (const control of CONTROLS) control.prepare?.(settings);
    installTraces(this.loader.units);
    this.#takeOverProcess();
  }

  /** Unless `isQuiet`, something that the test started may still wake. */
  async run(job: Job, channel: Channel): Promise<{ ending: Ending; isQuiet: boolean }> {
    const test = new TestRun(job, channel, this.settings, this.loader, this.inputs, this.keepClean);
    const exitListeners = process.listeners('exit');
    shared.session = this.#test = test;
    this.#packageMs = {};
    this.#coverage?.reportAtEnd(channel);
    if (job.generation !== this.#generation) this.loader.refresh();
    this.#generation = job.generation;
    this.inputs.start();
    this.loader.units.mayBeStale = false;
    channel.setDeadline(this.settings.timeoutMinutes);
    this.#leftovers.start();
    this.#leftovers.onIdle = () => channel.stop({ type: 'failed', reason: 'timeout', error: STUCK });

    let ending = await test.run();
    const { open, isQuiet } = await this.#leftovers.drain(test.format.failsLateWork, () =>
      channel.setDeadline(DRAIN_MINUTES),
    );
    ending = test.afterLateWork(ending);
    try {
      // Packages remove their temporary files in `exit` listeners.
      for (const listener of process.listeners('exit'))
        if (!exitListeners.includes(listener)) listener.call(process, 0);
    } catch (error) {
      if (ending.type === 'finished') ending = test.failure(error);
    }
    undoAll(test.undos);

    const warnings = [...test.recorder.warnings];
    if (open.length > 0)
      warnings.push(`left ${open.join(' and ')} running. Close or await it before the test returns.`);
    if (warnings.length > 0 || Object.keys(this.#packageMs).length > 0)
      channel.remark({ warnings, packageMs: this.#packageMs });
    channel.tellInputs(this.inputs.report());
    this.#test = undefined;
    return { ending, isQuiet };
  }

  /** Makes the next test evaluate everything anew, apart from `sharedPackages`. */
  forgetModules({ mayKeepNew }: { mayKeepNew: boolean }): void {
    if (this.sharedPackages?.endTest(this.loader, mayKeepNew)) this.inputs.keep();
  }

  #evaluatePackage(module: Module, evaluate: () => void): void {
    const start = now();
    if (this.sharedPackages) this.sharedPackages.evaluate(module, evaluate);
    else evaluate();
    const name = packageNameOf(module.filename);
    this.#packageMs[name] = (this.#packageMs[name] ?? 0) + now() - start;
    for (const control of WATCH_PACKAGES) control.onPackage?.(module);
  }

  /** The line to the compiler is the worker's own, and no leftover of the test that first needed it. */
  #unseen(compiler: Compiler): Compiler {
    const compile: Compiler['compile'] = (request) => {
      this.#leftovers.isPaused = true;
      try {
        return compiler.compile(request);
      } finally {
        this.#leftovers.isPaused = false;
      }
    };
    return { ...compiler, compile };
  }

  #takeOverProcess(): void {
    for (const event of ['uncaughtException', 'unhandledRejection'] as const) {
      process.on(event, (error: unknown) => {
        if (!this.#test) throw error;
        this.#test.uncaught(error, event);
      });
    }

    wrap(process, 'exit', (real, _, args) =>
      this.#test ? this.#test.exit(args[0] as typeof process.exitCode) : real.apply(process, args),
    );
    coverGetBuiltinModule(this.loader);
    // The same in a thread and a process, and no file of the user's, so that none takes itself for the main one.
    process.argv = [process.execPath, path.join(import.meta.dirname, 'cli.cjs')];
    process.execArgv = [];
  }
}
