import path from 'node:path';
import { assertCompatible } from '../../config/compatible-options.js';
import type { Project } from '../../config/load-project.js';
import type { Executor } from '../../execution/executor.js';
import { startExecutor } from '../../execution/local-executor.js';
import { changeTime } from '../../loader/own-files.js';
import { pathsWrittenIn } from '../../model/inputs.js';
import { isSourceFile } from '../../model/paths.js';
import type { Test } from '../../model/test.js';
import { titleOf } from '../../reporters/titles.js';
import type { Feature, Hooks, RunContext, Selection } from '../../run/feature.js';
import { runTests } from '../../run/pipeline.js';
import { runSettingsOf } from '../../run/run-settings.js';
import { historyOf, type History } from '../changed/index.js';

/** All selected tests, those that failed last, those whose logs are to be accepted, or those that the changed paths affect. */
export type Scope = 'all' | 'failed' | 'accept' | { changed: string[] };

const UNAFFECTED = new Error('No test is affected.');

/** Run after run on the same warm workers. */
export class WatchSession {
  /** Only tests whose id has this in it are run. */
  filter = '';
  /** Titles by id. A deleted test leaves it. */
  readonly failing = new Map<string, string>();
  readonly #unstaged = new Set<string>();
  /** What the tests read, as of the last run. */
  inputs: () => string[] = () => [];
  /** The files that tests have written. */
  readonly #written = new Set<string>();
  #executor?: Executor;
  #seen = '';
  readonly #changeTimes = new Map<string, number | undefined>();

  constructor(
    readonly project: Project,
    private readonly features: Feature[],
    private readonly targets: string[],
  ) {
    assertCompatible(project.options, true);
  }

  /** Says whether there was anything to run. */
  async run(scope: Scope, signal: AbortSignal, onStart: () => void): Promise<boolean> {
    // Looking now could catch an edit that is yet to be reported, and its tests would then run twice.
    if (typeof scope === 'object' && this.#areOwnWrites(scope.changed)) return false;
    const executor = (this.#executor ??= startExecutor(await runSettingsOf(this.project)));
    executor.refresh?.();
    const hooks = (run: RunContext): Hooks => ({
      // The workers outlive a run that ends well.
      startExecutor: () => ({ ...executor, close: () => (signal.aborted ? executor.close() : Promise.resolve()) }),
      narrow: (selection) => {
        const history = historyOf(run);
        this.inputs = () => [...history.paths(), ...(selection.found.inputs ?? [])];
        const chosen = this.#choose(scope, selection, history);
        onStart();
        return chosen;
      },
      onVerdict: ({ entry, isUnstaged }, _test, { inputs = [] }) => {
        this.#unstaged[isUnstaged && scope !== 'accept' ? 'add' : 'delete'](entry.id);
        for (const file of pathsWrittenIn(inputs)) this.#written.add(file);
      },
    });
    const project =
      scope === 'accept' ? { ...this.project, options: { ...this.project.options, update: true } } : this.project;
    try {
      const { tests } = await runTests(project, [{ hooks }, ...this.features], { targets: this.targets, signal });
      for (const test of tests) {
        if (test.status === 'failed') this.failing.set(test.id, titleOf(test));
        else this.failing.delete(test.id);
      }
      return true;
    } catch (error) {
      if (error === UNAFFECTED) return false;
      // So that the next change starts a run, even if it affects no test.
      this.#seen = '';
      await this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    const executor = this.#executor;
    this.#executor = undefined;
    await executor?.close();
  }

  /** Whether these are all files that tests wrote, and that are no source and no other test's input. */
  #areOwnWrites(files: string[]): boolean {
    if (files.length === 0 || !files.every((file) => this.#written.has(file) && !isSourceFile(file))) return false;
    return !this.inputs().some((input) => files.some((file) => file === input || file.startsWith(input + path.sep)));
  }

  /** One save can be reported more than once. */
  #isNews(file: string): boolean {
    const before = this.#changeTimes.get(file);
    return before !== this.#changeTimes.set(file, changeTime(file)).get(file);
  }

  #choose(scope: Scope, selection: Selection, history: History): Selection {
    const { found, problems } = selection;
    const ids = new Set(found.tests.map(({ id }) => id));
    for (const id of this.failing.keys()) if (!ids.has(id)) this.failing.delete(id);
    const seen = JSON.stringify([[...ids], problems]);
    const hasNews = seen !== this.#seen;
    this.#seen = seen;

    let tests = selection.tests.filter(({ id, name }) => `${id} ${name}`.includes(this.filter));
    if (scope === 'failed') tests = tests.filter(({ id }) => this.failing.has(id));
    else if (scope === 'accept') tests = tests.filter(({ id }) => this.failing.has(id) || this.#unstaged.has(id));
    else if (scope !== 'all') {
      // A test whose inputs cannot all be seen runs after any edit of a source, but its own writes start nothing.
      const sources = new Set(found.files.map((file) => path.join(this.project.root, file)));
      const changeOf = ({ id, logPath }: Test) =>
        logPath === undefined ? 'unknown' : (history.changeOf(id) ?? 'changed');
      const edited = scope.changed.filter((file) => sources.has(file) && this.#isNews(file));
      const isEdit = edited.length > 0 || tests.some((test) => changeOf(test) === 'changed');
      tests = isEdit ? tests.filter((test) => changeOf(test) !== 'none') : [];
      if (tests.length === 0 && !hasNews) throw UNAFFECTED;
    }
    return { ...selection, tests, filtered: selection.filtered || tests.length < selection.tests.length };
  }
}
