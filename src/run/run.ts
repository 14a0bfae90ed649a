import { Baselines, openBaselines } from '../baselines/store.js';
import { assertCompatible } from '../config/compatible-options.js';
import { runGlobalSetup } from '../config/global-setup.js';
import type { Project } from '../config/load-project.js';
import type { Executor, OnConsole } from '../execution/executor.js';
import { startExecutor } from '../execution/local-executor.js';
import type { RunSettings } from '../execution/worker-settings.js';
import { unlessAborted } from '../model/abort.js';
import type { Outcome } from '../model/outcome.js';
import type { Test } from '../model/test.js';
import type { Verdict } from '../model/verdict.js';
import { createReporter, type OpenReporter } from '../reporters/create-reporter.js';
import { titleOf } from '../reporters/titles.js';
import type { Feature, Findings, Hooks, RunContext, RunRequest, Selection } from './feature.js';
import { stepFor } from './hints.js';
import { inTurns, type Work } from './in-turns.js';
import { problemEntryOf } from './judge.js';
import { runSettingsOf } from './run-settings.js';
import { nameSlowTests } from './slow-tests.js';

/** Enough for batches of the largest size. */
const WAITING_FOR_EACH_WORKER = 500;

/** The reporters that the options name, with those that features bring. */
export function openReporter(project: Project, features: Feature[]): Promise<OpenReporter> {
  return createReporter(project, (name, output) =>
    features
      .find(({ reporters = {} }) => Object.hasOwn(reporters, name))
      ?.reporters?.[name]?.(project, features, output),
  );
}

/** One pass through the pipeline: what it has opened, and the calls to the features' hooks. */
export class Run implements RunContext {
  readonly startedAt = performance.now();
  #hooks: Hooks[] = [];
  #baselines?: Promise<Baselines>;
  #executor?: Executor;
  #tearDown?: () => Promise<void>;
  /** Verdicts in the making, whose writes must end before the baselines close. */
  readonly #judging = new Set<Promise<Verdict>>();
  #closing?: Promise<void>;

  private constructor(
    readonly project: Project,
    readonly settings: RunSettings,
    readonly reporter: OpenReporter,
    readonly targets: string[],
    readonly signal?: AbortSignal,
  ) {}

  static async start(
    project: Project,
    features: Feature[],
    { targets = [], signal }: RunRequest,
    given?: OpenReporter,
  ): Promise<Run> {
    assertCompatible(project.options);
    const settings = await runSettingsOf(project);
    const reporter = given ?? (await openReporter(project, features));
    const run = new Run(project, settings, reporter, targets, signal);
    run.#hooks = features.flatMap((feature) => feature.hooks?.(run, features) ?? []);
    return run;
  }

  baselines(): Promise<Baselines> {
    return (this.#baselines ??= openBaselines(this.project));
  }

  unlessAborted<Value>(work: Promise<Value>): Promise<Value> {
    return unlessAborted(work, this.signal);
  }

  async startExecutor(): Promise<Executor> {
    this.signal?.throwIfAborted();
    const other = this.#hooks.find((hooks) => hooks.startExecutor !== undefined)?.startExecutor?.();
    if (other) return (this.#executor = await this.unlessAborted(Promise.resolve(other)));
    this.#tearDown = await runGlobalSetup(this.project);
    // `globalSetup` may make files that Node reads as it starts, such as certificates.
    this.#executor = startExecutor(this.settings, { takesEarlyHost: this.project.options.globalSetup.length === 0 });
    // Git reads its index while the workers warm up and the tests are found. A fault shows where it is awaited.
    this.baselines().catch(() => undefined);
    return this.#executor;
  }

  narrow(whole: Selection): Selection {
    return this.#hooks.reduce((selection, hooks) => hooks.narrow?.(selection) ?? selection, whole);
  }

  /** Starts them all. Gives the verdicts in the order in which the tests were found, after those of the problems. */
  async forEachTest({ found, tests, problems }: Selection, work: Work<Verdict>): Promise<Verdict[]> {
    const { emit } = this.reporter;
    emit({ type: 'start', total: tests.length + problems.length, dryRun: this.project.options.dryRun });
    const ofProblems = problems.map((problem): Verdict => ({ entry: problemEntryOf(problem), warnings: [] }));
    for (const { entry } of ofProblems) emit({ type: 'verdict', test: entry });

    // A test that waits for its debugger is not slow.
    const stopNaming = nameSlowTests(this.project.options.inspectBrk ? undefined : this.#executor, emit);
    const atOnce = this.#executor?.isLocal ? WAITING_FOR_EACH_WORKER * this.settings.worker.workers : Infinity;
    const verdicts = await this.unlessAborted(inTurns(tests, atOnce, work)).finally(stopNaming);
    // The workers take a moment to end, and nothing more needs them.
    this.#executor?.close().catch(() => undefined);
    return [...ofProblems, ...found.tests.flatMap((test) => verdicts.get(test) ?? [])];
  }

  async aroundTest(test: Test, execute: () => Promise<Outcome>): Promise<Outcome> {
    const wrapped = this.#hooks.reduceRight(
      (inner, hooks) => (hooks.aroundTest ? () => hooks.aroundTest?.(test, inner) as Promise<Outcome> : inner),
      execute,
    );
    const outcome = await wrapped();
    // Ctrl-C reaches the workers too, and what it did to a test is no verdict.
    this.signal?.throwIfAborted();
    if (this.#closing) throw new Error('The run has ended.');
    return outcome;
  }

  liveOutputOf({ id }: Test): OnConsole | undefined {
    const { inspectBrk, tee } = this.project.options;
    // Editors look for the inspector's address on stderr, whatever the reporter is.
    if (inspectBrk) return (text) => void process.stderr.write(text);
    return tee ? (text) => this.reporter.emit({ type: 'console', id, text }) : undefined;
  }

  /** Hands a verdict to the features and the reporters, and gives it back without its hunks, which can be large. */
  async announce(judging: Promise<Verdict>, test: Test, outcome: Outcome): Promise<Verdict> {
    this.#judging.add(judging);
    const verdict = await judging.finally(() => this.#judging.delete(judging));
    for (const hooks of this.#hooks) if (hooks.onVerdict) await hooks.onVerdict(verdict, test, outcome);
    const { hunks, ...kept } = verdict;
    if (outcome.traces) this.reporter.emit({ type: 'console', id: test.id, text: outcome.traces });
    this.reporter.emit({ type: 'verdict', test: verdict.entry, outcome, hunks, step: stepFor(this.project, verdict) });
    return kept;
  }

  async end(findings: Findings): Promise<void> {
    for (const hooks of this.#hooks) await hooks.onEnd?.(findings);
    await this.#close();
  }

  /** After a fault or an interrupt. */
  async breakOff(): Promise<void> {
    const cutShort = this.signal?.aborted ? await this.#executor?.running?.() : undefined;
    const running = cutShort?.map(({ test }) => titleOf(test));
    await this.#close().finally(() => this.reporter.emit({ type: 'abort', running }));
  }

  #close(): Promise<void> {
    return (this.#closing ??= (async () => {
      const [opened] = await Promise.allSettled([this.#baselines, this.#executor?.close(), ...this.#judging]);
      if (opened.status === 'fulfilled') await opened.value?.close();
      await this.#tearDown?.();
    })());
  }
}
