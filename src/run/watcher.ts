// Watches files for `--watch` and the review page.
import { existsSync, readdirSync, statSync, watch, type FSWatcher } from 'node:fs';
import path from 'node:path';
import { addTo } from '../model/add-to.js';
import { nearestExisting } from '../model/paths.js';
import { codeOf } from '../model/user-error.js';

/** Changes that keep coming leave no pause, so they are reported at least this often. */
const LONGEST_WAIT_MS = 1500;
const RETRY_MS = 3000;
/** Past this many folders a change is assumed at intervals, which leaves the system's watchers to others. */
const MOST_WATCHERS = 4000;

/** A folder and those below it. Paths are absolute. */
export interface Tree {
  folder: string;
  enters(folder: string): boolean;
  matters(file: string): boolean;
}

interface Listener {
  /** An editor saves in several steps, so `onChange` waits for a pause of this length. */
  quietMs: number;
  /** The paths are those that are known to have changed; others may have. */
  onChange(paths: string[]): void;
  /** Called at once. */
  onNote?(): void;
}

const isGone = (error: unknown): boolean => ['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM'].includes(codeOf(error) ?? '');

function orIfGone<Value>(fallback: Value, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    if (isGone(error) || codeOf(error) === 'ELOOP') return fallback;
    throw error;
  }
}

/** Reports changes to files. It takes one of the system's watchers for each folder, where chokidar takes one a file. */
export class Watcher {
  readonly #watchers = new Map<string, FSWatcher>();
  /** For each folder, what says which of its entries matter. */
  #filters = new Map<string, ((file: string) => boolean)[]>();
  readonly #changed = new Set<string>();
  #quiet?: NodeJS.Timeout;
  #longest?: NodeJS.Timeout;
  #retry?: NodeJS.Timeout;

  constructor(private readonly listener: Listener) {}

  /** Replaces what is watched. The files need not exist yet. */
  follow(trees: Tree[], files: string[]): void {
    this.#filters = new Map();
    for (const file of files) this.#watchFor(file);
    for (const tree of trees) this.#watchTree(tree.folder, tree);
    for (const folder of this.#watchers.keys()) if (!this.#filters.has(folder)) this.#drop(folder);
  }

  note(file?: string): void {
    if (file !== undefined) this.#changed.add(file);
    this.listener.onNote?.();
    clearTimeout(this.#quiet);
    this.#quiet = setTimeout(() => this.#tell(), this.listener.quietMs);
    this.#longest ??= setTimeout(() => this.#tell(), LONGEST_WAIT_MS);
  }

  noteLater(): void {
    clearTimeout(this.#retry);
    this.#retry = setTimeout(() => this.note(), RETRY_MS);
  }

  close(): void {
    for (const timer of [this.#quiet, this.#longest, this.#retry]) clearTimeout(timer);
    for (const folder of this.#watchers.keys()) this.#drop(folder);
  }

  #tell(): void {
    clearTimeout(this.#quiet);
    clearTimeout(this.#longest);
    this.#longest = undefined;
    const paths = [...this.#changed];
    this.#changed.clear();
    this.listener.onChange(paths);
  }

  /** If the file's folder does not exist yet, watches the nearest one that does for the next name on the way. */
  #watchFor(file: string): void {
    const folder = nearestExisting(path.dirname(file));
    const [step = ''] = path.relative(folder, file).split(path.sep);
    this.#watch(folder, (changed) => changed === path.join(folder, step));
  }

  #watchTree(folder: string, tree: Tree): void {
    const matters = (file: string) => {
      if (this.#watchers.has(file)) return true;
      if (!tree.enters(file) || !orIfGone(false, () => statSync(file).isDirectory())) return tree.matters(file);
      this.#watchTree(file, tree);
      return true;
    };
    if (!this.#watch(folder, matters)) return;
    for (const entry of orIfGone([], () => readdirSync(folder, { withFileTypes: true }))) {
      const inner = path.join(folder, entry.name);
      if (entry.isDirectory() && tree.enters(inner)) this.#watchTree(inner, tree);
    }
  }

  #watch(folder: string, filter: (file: string) => boolean): boolean {
    if (!this.#watchers.has(folder) && !this.#open(folder)) return false;
    addTo(this.#filters, folder, filter);
    return true;
  }

  #open(folder: string): boolean {
    if (!existsSync(folder)) return false;
    if (this.#watchers.size >= MOST_WATCHERS) {
      this.noteLater();
      return false;
    }
    const lose = () => {
      this.#drop(folder);
      this.note(folder);
    };
    try {
      const watcher = watch(folder, (event, name) => {
        const file = path.join(folder, name ?? '');
        // A folder that is deleted reports its own name, and its watcher would be deaf to a new one in its place.
        if (event === 'rename' && name === path.basename(folder)) lose();
        else if (name === null || this.#filters.get(folder)?.some((matters) => matters(file))) this.note(file);
      });
      this.#watchers.set(folder, watcher.on('error', lose));
      return true;
    } catch (error) {
      if (!isGone(error)) this.noteLater();
      return false;
    }
  }

  #drop(folder: string): void {
    this.#watchers.get(folder)?.close();
    this.#watchers.delete(folder);
  }
}
