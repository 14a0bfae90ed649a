import { isBlob } from '../git/blobs.js';
import type { IndexEntry } from '../git/index-entries.js';
import { isLfsPointer } from '../git/lfs.js';
import { openRepository, type Repository } from '../git/repository.js';
import { bundle, filesIn, isStorable, logIn, type Files } from '../log/bundle.js';
import { pathWithin } from '../model/paths.js';
import { mentionsFiles } from './attached-files.js';
import type { Staged } from './decision.js';
import { decodeLog } from './decode-log.js';
import { IGNORE_FILE, type LogsFolder } from './logs-folder.js';
import { LogsIndex, type NotCheckedOut } from './logs-index.js';

/** The logs in git's index, and in those of submodules below the logs folder, as of the last `refresh`. By log path. */
export class StagedLogs {
  readonly #outer: LogsIndex;
  /** Each comes after the one that holds it. */
  #indexes: LogsIndex[];

  constructor(
    repository: Repository,
    private readonly folder: LogsFolder,
    realPaths: { root: string; logsDir: string },
  ) {
    const logs = pathWithin(repository.top, realPaths.logsDir) ?? '';
    const root = pathWithin(repository.top, realPaths.root);
    this.#outer = new LogsIndex(repository, folder, { logs, root, mount: '' });
    this.#indexes = [this.#outer];
  }

  get notCheckedOut(): NotCheckedOut {
    return this.#outer.notCheckedOut;
  }

  async refresh(): Promise<void> {
    const indexes = [this.#outer];
    for (const index of indexes) {
      await index.refresh();
      for (const submodule of index.submodules) indexes.push(...(await this.#open(submodule)));
    }
    const gone = this.#indexes.filter((index) => !indexes.includes(index));
    this.#indexes = indexes;
    for (const { content } of gone) await content.close();
  }

  has(logPath: string): boolean {
    return this.#entryOf(logPath) !== undefined;
  }

  /** Changes with the staged text, and with that of its files. */
  idOf(logPath: string): string | undefined {
    const entry = this.#entryOf(logPath);
    if (!entry) return undefined;
    const attached = [...this.#indexOf(logPath).attachedTo(logPath, true)];
    if (entry.isConflicted || attached.some(([, file]) => file.isConflicted)) return 'conflicted';
    return [entry.id, ...attached.map(([name, { id }]) => `${name} ${id}`)].join();
  }

  /** Whether a sparse checkout leaves the log off the disk. */
  isSparse(logPath: string): boolean {
    return this.#entryOf(logPath)?.isSparse ?? false;
  }

  logs(): string[] {
    return this.#indexes.flatMap(({ entries }) => [...entries.keys()]).filter((file) => file.endsWith('.txt'));
  }

  sparseLogs(): string[] {
    return this.logs().filter((logPath) => this.isSparse(logPath));
  }

  /** Asks git for the text only if the hash shows that `likely` is not it. */
  async read(logPath: string, likely: string): Promise<Staged> {
    const entry = this.#entryOf(logPath);
    if (!entry) return undefined;
    if (entry.isConflicted) return 'conflicted';
    const index = this.#indexOf(logPath);
    const likelyLog = logIn(likely);
    const isLikely = isBlob(entry.id, Buffer.from(likelyLog)) && !isLfsPointer(likelyLog);
    const log = isLikely ? likelyLog : decodeLog(await index.content.read(entry));
    const likelyFiles = filesIn(likely);
    const files: Files = new Map();
    for (const [name, file] of index.attachedTo(logPath, mentionsFiles(log))) {
      if (!isStorable(name)) continue;
      if (file.isConflicted) return 'conflicted';
      const bytes = likelyFiles.get(name);
      const isKnown = bytes && isBlob(file.id, bytes) && !isLfsPointer(bytes);
      files.set(name.normalize(), isKnown ? bytes : await index.content.read(file));
    }
    return { text: bundle(log, files) };
  }

  /** The bytes in which git sees no change, for restoring a working copy. */
  async checkedOut(logPath: string): Promise<Buffer | undefined> {
    const entry = this.#entryOf(logPath);
    return entry && this.#indexOf(logPath).content.checkedOut(entry);
  }

  /** A submodule's ignore file goes with its first accepted log. */
  async stage(logPaths: string[]): Promise<void> {
    for (const [index, own] of this.#byIndex(logPaths)) {
      const ignoreFile = index.place.mount + IGNORE_FILE;
      const isDue = index !== this.#outer && !this.has(ignoreFile) && this.folder.read(ignoreFile);
      await index.stage(isDue ? [...own, ignoreFile] : own);
    }
  }

  async unstage(logPaths: string[]): Promise<void> {
    for (const [index, own] of this.#byIndex(logPaths)) await index.unstage(own);
  }

  async close(): Promise<void> {
    await Promise.all(this.#indexes.map(({ content }) => content.close()));
  }

  async #open(submodule: string): Promise<LogsIndex[]> {
    const mount = `${submodule}/`;
    const known = this.#indexes.find(({ place }) => place.mount === mount);
    if (known) return [known];
    const repository = await openRepository(this.folder.pathOf(submodule));
    return repository ? [new LogsIndex(repository, this.folder, { logs: '', mount })] : [];
  }

  #indexOf(logPath: string): LogsIndex {
    return this.#indexes.findLast(({ place }) => logPath.startsWith(place.mount)) ?? this.#outer;
  }

  #byIndex(logPaths: string[]): [LogsIndex, string[]][] {
    return this.#indexes.flatMap((index) => {
      const own = logPaths.filter((logPath) => this.#indexOf(logPath) === index);
      return own.length > 0 ? [[index, own]] : [];
    });
  }

  #entryOf(logPath: string): IndexEntry | undefined {
    return this.#indexOf(logPath).entryOf(logPath);
  }
}
