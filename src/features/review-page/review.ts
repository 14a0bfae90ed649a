import path from 'node:path';
import { CONFIG_FILE_NAMES } from '../../config/config-names.js';
import type { Layer } from '../../config/layer.js';
import { loadProject, type Project } from '../../config/load-project.js';
import { importedFiles } from '../../loader/import-file.js';
import { changeTime } from '../../loader/own-files.js';
import { messageOf } from '../../model/user-error.js';
import { storesOf, type Feature } from '../../run/feature.js';
import { choose, remove, rerun, sift, STALE } from './actions.js';
import { contextOf, detailOf, search } from './details.js';
import { Live } from './live.js';
import type { Action, ActionResult, Context, Detail, Overview } from './protocol.js';
import { surveyOf, type Entry, type ReadLogs, type Survey } from './survey.js';

const ignore = () => undefined;

function configStampOf({ root, configFile }: Project): string {
  const files = [...CONFIG_FILE_NAMES.map((name) => path.join(root, name)), configFile ?? root, ...importedFiles];
  return files.map((file) => (file === root ? 0 : changeTime(file))).join();
}

/** The project behind the page. Surveys and actions take turns, so none sees another half done. */
export class Review {
  readonly live = new Live(() => (this.#latest = undefined));
  readonly #read: ReadLogs = new Map();
  readonly #running = new Set<string>();
  #loaded?: { project: Project; stamp: string };
  #latest?: Promise<Survey>;
  #turn: Promise<unknown> = Promise.resolve();
  #runs: Promise<void> = Promise.resolve();
  /** Of the last action. */
  #notices: string[] = [];

  constructor(
    private readonly flags: Layer,
    private readonly features: Feature[],
    private readonly signal: AbortSignal,
  ) {}

  async overview(): Promise<Overview> {
    // Taken first: an overview that says the run has ended must show all that it wrote.
    const isRunning = this.#running.size > 0;
    const { overview } = await this.#surveyed(true);
    return { ...overview, isRunning, notices: [...new Set([...overview.notices, ...this.#notices])] };
  }

  async detail(id: string): Promise<Detail | undefined> {
    return detailOf(await this.#surveyed(), id);
  }

  async context(id: string): Promise<Context | undefined> {
    return contextOf(await this.#surveyed(), id);
  }

  async search(text: string): Promise<string[]> {
    return search(await this.#surveyed(), text);
  }

  act(action: Action): Promise<ActionResult> {
    return this.#inTurn(async () => {
      const { type } = action;
      const survey = await this.#survey();
      const { allowed, refused } = sift(survey, action, (id) => this.#running.has(id));
      if (allowed.length === 0) return { done: [], refused };
      const ids = allowed.map(({ item }) => item.id);
      this.#notices = [];
      try {
        if (type === 'run') {
          this.#startRun(allowed);
          return { done: ids, refused };
        }
        const { project } = survey;
        const result = await (type === 'delete'
          ? remove(project, allowed)
          : choose(project, allowed, type, this.signal));
        this.#notices = result.notices;
        const done = new Set(result.ids);
        const overtaken = ids
          .filter((id) => !done.has(id))
          .map((id) => ({ id, why: result.reasons?.get(id) ?? STALE }));
        return { done: result.ids, refused: [...refused, ...overtaken] };
      } finally {
        this.live.note();
      }
    });
  }

  /** After the signal, waits for a run's processes to end and for an action's writes. */
  async close(): Promise<void> {
    await this.#turn;
    await this.#runs;
    this.live.close();
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(ignore);
    return result;
  }

  #surveyed(isFresh = false): Promise<Survey> {
    if (this.#latest && !isFresh) return this.#latest;
    const survey = (this.#latest = this.#inTurn(() => this.#survey()));
    survey.catch(() => (this.#latest = undefined));
    return survey;
  }

  async #survey(): Promise<Survey> {
    try {
      if (!this.#loaded || this.#loaded.stamp !== configStampOf(this.#loaded.project)) {
        const project = await loadProject(this.flags);
        this.#loaded = { project, stamp: configStampOf(project) };
        this.#read.clear();
      }
      await this.live.followProject(this.#loaded.project, storesOf(this.features));
      return await surveyOf(this.#loaded.project, storesOf(this.features), this.#read);
    } catch (error) {
      // The remedy may lie anywhere, such as in git's own settings.
      this.live.noteLater();
      throw error;
    }
  }

  #startRun(entries: Entry[]): void {
    for (const { item } of entries) this.#running.add(item.id);
    this.#runs = this.#runs.then(async () => {
      try {
        this.#notices = await rerun(await loadProject(this.flags), this.features, entries, this.signal);
      } catch (error) {
        this.#notices = [`The run could not be made: ${messageOf(error)}`];
      }
      for (const { item } of entries) this.#running.delete(item.id);
      this.live.note();
    });
  }
}
