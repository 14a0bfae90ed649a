import path from 'node:path';
import { likelyLogFormat } from '../../baselines/format-record.js';
import type { Project } from '../../config/load-project.js';
import { startExecutor } from '../../execution/local-executor.js';
import type { Executor } from '../../model/outcome.js';
import { changeTime } from '../../loader/own-files.js';
import type { LogFormat } from '../../log/log-format.js';
import { assertCompatible } from '../../run/compatible-options.js';
import type { Selection } from '../../run/find-tests.js';
import type { History } from '../changed/history.js';
import { inRightFormat } from '../../run/other-format.js';
import { runSettingsOf } from '../../run/run-settings.js';
import { runTests } from '../../run/run.js';

/** All selected tests, those that failed last, or those that the changed paths affect. */
export type Scope = 'all' | 'failed' | { changed: string[] };

const UNAFFECTED = new Error('No test is affected.');

/** Run after run on the same warm workers. */
export class WatchSession {
  /** Only tests whose id has this in it are run. */
  filter = '';
  /** Ids. A deleted test leaves it. */
  readonly failing = new Set<string>();
  /** What the tests read, as of the last run. */
  inputs: () => string[] = () => [];
  #executor?: Executor;
  /** That of the workers. A change of branch, or an upgrade, may end it. */
  #format?: LogFormat;
  #seen = '';
  readonly #changeTimes = new Map<string, number | undefined>();

  constructor(
    readonly project: Project,
    private readonly targets: string[],
  ) {
    assertCompatible(project.options, true);
  }

  /** Says whether there was anything to run. */
  run(scope: Scope, signal: AbortSignal, onStart: () => void): Promise<boolean> {
    const likely = this.#format ?? likelyLogFormat(this.project);
    return inRightFormat(likely, (format) => this.#runIn(format, scope, signal, onStart));
  }

  async #runIn(format: LogFormat, scope: Scope, signal: AbortSignal, onStart: () => void): Promise<boolean> {
    this.#format = format;
    const executor = (this.#executor ??= startExecutor(await runSettingsOf(this.project, format)));
    executor.refresh?.();
    const choose = (selection: Selection, history: History) => {
      this.inputs = () => history.paths();
      const chosen = this.#choose(scope, selection, history);
      onStart();
      return chosen;
    };
    try {
      const { tests } = await runTests(this.project, this.targets, { signal, executor, format, choose });
      for (const { id, status } of tests) this.failing[status === 'failed' ? 'add' : 'delete'](id);
      return true;
    } catch (error) {
      if (error === UNAFFECTED) return false;
      // Whatever comes next is news.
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

  /** One save can be reported more than once. */
  #isNews(file: string): boolean {
    const before = this.#changeTimes.get(file);
    return before !== this.#changeTimes.set(file, changeTime(file)).get(file);
  }

  #choose(scope: Scope, selection: Selection, history: History): Selection {
    const { discovery, problems } = selection;
    const ids = new Set([...discovery.tests, ...selection.facts].map(({ id }) => id));
    for (const id of this.failing) if (!ids.has(id)) this.failing.delete(id);
    const seen = JSON.stringify([[...ids], problems]);
    const hasNews = seen !== this.#seen;
    this.#seen = seen;

    let tests = selection.tests.filter(({ id }) => id.includes(this.filter));
    let facts = selection.facts.filter(({ id, name }) => `${id} ${name}`.includes(this.filter));
    if (scope === 'failed') {
      tests = tests.filter(({ id }) => this.failing.has(id));
      facts = facts.filter(({ id }) => this.failing.has(id));
    } else if (scope !== 'all') {
      // A test whose inputs cannot all be seen runs after any edit of a source, but its own writes start nothing.
      const sources = new Set(
        [...discovery.files, ...facts.map(({ file }) => file)].map((file) => path.join(this.project.root, file)),
      );
      const isAffected = ({ id }: { id: string }) => (history.changeOf(id) ?? 'changed') === 'changed';
      const edited = scope.changed.filter((file) => sources.has(file) && this.#isNews(file));
      const isEdit = edited.length > 0 || tests.some(isAffected);
      tests = tests.filter((test) => isAffected(test) || (isEdit && history.changeOf(test.id) === 'unknown'));
      if (!isEdit) facts = [];
      if (tests.length + facts.length === 0 && !hasNews) throw UNAFFECTED;
    }
    return { ...selection, tests, facts, filtered: selection.filtered || tests.length < selection.tests.length };
  }
}
