import { existsSync, readdirSync, statSync, watch, type FSWatcher } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/load-project.js';
import { nearestExisting } from '../../git/locate.js';
import { openRepository } from '../../git/repository.js';
import { codeOf } from '../../model/user-error.js';
import type { Store } from '../../run/feature.js';

const QUIET_MS = 100;
/** A long run is never quiet, and should show as it goes. */
const LONGEST_WAIT_MS = 1500;
const RETRY_MS = 3000;
/** Past this many folders the page asks again at intervals, which leaves the system's watchers to others. */
const MOST_WATCHERS = 4000;
const SHOWN_FILE = /\.(?:[cm]?[jt]sx?|txt|txt\.new|fact|json|gitignore)$/;

/** Says which names in a folder matter. */
type Filter = (name: string) => boolean;

async function gitDirOf(logsDir: string): Promise<string | undefined> {
  const answer = await (await openRepository(logsDir))?.git(['rev-parse', '--absolute-git-dir']);
  return answer?.toString().replace(/\r?\n$/, '');
}

const isGone = (error: unknown): boolean => ['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM'].includes(codeOf(error) ?? '');

/** Tells its listeners when the overview may be out of date. It watches folders, since chokidar takes a watcher a file. */
export class Live {
  readonly listeners = new Set<() => void>();
  readonly #watchers = new Map<string, FSWatcher>();
  #filters = new Map<string, Filter[]>();
  #git?: { logsDir: string; gitDir?: string };
  #quiet?: NodeJS.Timeout;
  #longest?: NodeJS.Timeout;
  #retry?: NodeJS.Timeout;

  /** `onNote` is called at once, where the listeners wait for quiet. */
  constructor(private readonly onNote: () => void) {}

  note(): void {
    this.onNote();
    clearTimeout(this.#quiet);
    this.#quiet = setTimeout(() => this.#tell(), QUIET_MS);
    this.#longest ??= setTimeout(() => this.#tell(), LONGEST_WAIT_MS);
  }

  retryLater(): void {
    clearTimeout(this.#retry);
    this.#retry = setTimeout(() => this.note(), RETRY_MS);
  }

  /** To be called before each survey, so that whatever the survey misses is noted. */
  async follow(project: Project, others: Store[]): Promise<void> {
    const { root, logsDir, configFile, options } = project;
    if (this.#git?.logsDir !== logsDir || !this.#git.gitDir) this.#git = { logsDir, gitDir: await gitDirOf(logsDir) };
    this.#filters = new Map();
    const { gitDir } = this.#git;
    const places = others.map((store) => store.placesOf(project));
    const stores = [logsDir, ...places.flatMap(({ folders }) => folders)];
    const index = gitDir ? path.join(gitDir, 'index') : path.join(root, '.git');
    for (const file of [places.flatMap(({ files }) => files), index, configFile ?? [], stores].flat())
      this.#watchFor(file);

    const skipped = new Set(options.skipDirs.flatMap((each) => [each, path.resolve(root, each)]));
    const isSource = (name: string, folder: string) =>
      !name.startsWith('.') && name !== 'node_modules' && !skipped.has(name) && !skipped.has(folder);
    for (const store of stores) this.#watchTree(store, (name) => name !== '.git');
    this.#watchTree(root, (name, folder) => isSource(name, folder) && !stores.includes(folder));
    for (const folder of this.#watchers.keys()) if (!this.#filters.has(folder)) this.#drop(folder);
  }

  close(): void {
    for (const timer of [this.#quiet, this.#longest, this.#retry]) clearTimeout(timer);
    for (const folder of this.#watchers.keys()) this.#drop(folder);
  }

  #tell(): void {
    clearTimeout(this.#quiet);
    clearTimeout(this.#longest);
    this.#longest = undefined;
    for (const listener of this.listeners) listener();
  }

  /** If its folder is not there yet, the step towards it is awaited. */
  #watchFor(file: string): void {
    const folder = nearestExisting(path.dirname(file));
    const [next] = path.relative(folder, file).split(path.sep);
    this.#watch(folder, (name) => name === next);
  }

  #watchTree(folder: string, isWanted: (name: string, folder: string) => boolean): void {
    const matters = (name: string) => {
      const file = path.join(folder, name);
      return SHOWN_FILE.test(name) || this.#filters.has(file) || (isWanted(name, file) && isFolder(file));
    };
    if (!this.#watch(folder, matters)) return;
    for (const name of subfoldersOf(folder)) {
      if (isWanted(name, path.join(folder, name))) this.#watchTree(path.join(folder, name), isWanted);
    }
  }

  #watch(folder: string, filter: Filter): boolean {
    if (!this.#watchers.has(folder) && !this.#open(folder)) return false;
    this.#filters.set(folder, [...(this.#filters.get(folder) ?? []), filter]);
    return true;
  }

  #open(folder: string): boolean {
    if (!existsSync(folder)) return false;
    if (this.#watchers.size >= MOST_WATCHERS) {
      this.retryLater();
      return false;
    }
    const lose = () => {
      this.#drop(folder);
      this.note();
    };
    try {
      const watcher = watch(folder, (event, name) => {
        // A folder that is deleted reports its own name, and its watcher would be deaf to a new one in its place.
        if (event === 'rename' && name === path.basename(folder)) lose();
        else if (name === null || this.#filters.get(folder)?.some((matters) => matters(name))) this.note();
      });
      this.#watchers.set(folder, watcher.on('error', lose));
      return true;
    } catch (error) {
      if (!isGone(error)) this.retryLater();
      return false;
    }
  }

  #drop(folder: string): void {
    this.#watchers.get(folder)?.close();
    this.#watchers.delete(folder);
  }
}

function isFolder(file: string): boolean {
  try {
    return statSync(file).isDirectory();
  } catch {
    return false;
  }
}

function subfoldersOf(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? entry.name : []));
  } catch (error) {
    if (isGone(error)) return [];
    throw error;
  }
}
