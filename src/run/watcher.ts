import path from 'node:path';
import type { FSWatcher } from 'chokidar';
import type { Project } from '../config/load-project.js';
import { pathWithin } from '../git/locate.js';

/** An editor saves in several steps. */
const QUIET_MS = 25;

/** Reports changes to a project's files, and to others that its tests read, but not the runner's own writes. */
export class Watcher {
  readonly #changed = new Set<string>();
  readonly #wanted = new Set<string>();
  #files?: FSWatcher;
  #timer?: NodeJS.Timeout;

  constructor(
    private readonly project: Pick<Project, 'root' | 'logsDir'>,
    private readonly onChange: (paths: string[]) => void,
  ) {}

  async start(onError: (error: unknown) => void): Promise<void> {
    const { watch } = await import('chokidar');
    const files = watch(this.project.root, {
      ignored: (file) => this.#isIgnored(path.resolve(file)),
      ignoreInitial: true,
      ignorePermissionErrors: true,
      followSymlinks: false,
      atomic: false,
    });
    this.#files = files.on('all', (_, file) => this.#note(path.resolve(file))).on('error', onError);
    // chokidar drops a second change within 50 ms of the first, which the raw events still show.
    files.on('raw', (_, name, details) => {
      const { watchedPath } = details as { watchedPath?: string };
      if (watchedPath && path.basename(watchedPath) === name) this.#note(path.resolve(watchedPath));
    });
    await new Promise<void>((ready) => files.once('ready', ready));
  }

  /** Adds files in hidden folders or outside the project. Of the packages, only the record of their install is watched. */
  include(paths: string[]): void {
    const added = paths.filter(
      (file) => !this.#wanted.has(file) && this.#isIgnored(file) && !this.#isNeverWatched(file),
    );
    for (const file of added) this.#wanted.add(file);
    if (added.length > 0) this.#files?.add(added);
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    await this.#files?.close();
  }

  #isNeverWatched(file: string): boolean {
    return (
      pathWithin(this.project.logsDir, file) !== undefined ||
      /[\\/](?:\.git[\\/]|node_modules[\\/][^.])|^\/(?:dev|proc|sys)\//.test(file)
    );
  }

  #isIgnored(file: string): boolean {
    if (this.#wanted.has(file)) return false;
    const inside = pathWithin(this.project.root, file);
    return (
      inside === undefined ||
      /(?:^|\/)(?:node_modules(?:\/|$)|\.git$|\.[^/]+\/)/.test(inside) ||
      this.#isNeverWatched(file)
    );
  }

  #note(file: string): void {
    this.#changed.add(file);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      const paths = [...this.#changed];
      this.#changed.clear();
      this.onChange(paths);
    }, QUIET_MS);
  }
}
