import { existsSync } from 'node:fs';
import path from 'node:path';
import { BlobReader, isBlob } from '../git/blobs.js';
import {
  hasNoContent,
  readConversions,
  readIndex,
  stageFiles,
  unstageFiles,
  type Conversion,
  type IndexEntry,
} from '../git/index-entries.js';
import { pathWithin } from '../git/locate.js';
import type { Repository } from '../git/repository.js';
import { UserError } from '../model/user-error.js';
import { decodeLog } from './decode-log.js';
import { foldPath } from './log-path.js';
import { FORMAT_FILE, IGNORE_FILE, type LogsFolder } from './logs-folder.js';
import type { Staged } from './decision.js';

/** What git has but has not put on disk, from the project root. */
interface NotCheckedOut {
  files: string[];
  submodules: string[];
}

const isRead = (file: string): boolean => file.endsWith('.txt') || file === FORMAT_FILE || file === IGNORE_FILE;

const asPrefix = (folder: string): string => (folder === '' ? '' : `${folder}/`);

/** The logs in git's index as of the last `refresh`, by log path. */
export class StagedLogs {
  notCheckedOut: NotCheckedOut = { files: [], submodules: [] };

  #entries = new Map<string, IndexEntry>();
  #spellings?: Map<string, string>;
  #conversions?: Promise<Map<string, Conversion>>;
  readonly #blobs: BlobReader;
  readonly #logsFromTop: string;
  readonly #rootFromTop: string | undefined;

  constructor(
    private readonly repository: Repository,
    private readonly folder: LogsFolder,
    realPaths: { root: string; logsDir: string },
  ) {
    this.#blobs = new BlobReader(repository);
    this.#logsFromTop = pathWithin(repository.top, realPaths.logsDir) ?? '';
    this.#rootFromTop = pathWithin(repository.top, realPaths.root);
  }

  async refresh(): Promise<void> {
    const [logs, root] = [this.#logsFromTop, this.#rootFromTop];
    const all = await readIndex(this.repository, root === undefined ? [logs] : [logs, root]);
    const under = (folder: string, entries: IndexEntry[]): [string, IndexEntry][] => {
      const prefix = asPrefix(folder);
      return entries.flatMap((entry) =>
        entry.path.startsWith(prefix) ? [[entry.path.slice(prefix.length), entry]] : [],
      );
    };
    const inProject = (entries: IndexEntry[]): string[] =>
      root === undefined ? [] : under(root, entries).map(([file]) => file);

    const absent = all.filter(
      (entry) => entry.isSubmodule && !existsSync(path.join(this.repository.top, entry.path, '.git')),
    );
    const holder = absent.find(
      (entry) => asPrefix(logs).startsWith(asPrefix(entry.path)) || entry.path.startsWith(asPrefix(logs)),
    );
    if (holder) {
      throw new UserError(
        `The baselines are in the submodule ${holder.path}, which is not checked out. Run: git submodule update --init`,
      );
    }
    this.notCheckedOut = { files: inProject(all.filter((entry) => entry.isSparse)), submodules: inProject(absent) };
    this.#entries = new Map(under(logs, all).filter(([file, entry]) => isRead(file) && !hasNoContent(entry)));
    this.#spellings = this.#conversions = undefined;
  }

  has(logPath: string): boolean {
    return this.#entryOf(logPath) !== undefined;
  }

  /** The id of the staged text. */
  idOf(logPath: string): string | undefined {
    const entry = this.#entryOf(logPath);
    return entry?.isConflicted ? 'conflicted' : entry?.id;
  }

  /** Whether a sparse checkout leaves the log off the disk. */
  isSparse(logPath: string): boolean {
    return this.#entryOf(logPath)?.isSparse ?? false;
  }

  logs(): string[] {
    return [...this.#entries.keys()].filter((file) => file.endsWith('.txt'));
  }

  sparseLogs(): string[] {
    return this.logs().filter((logPath) => this.isSparse(logPath));
  }

  /** Asks git for the text only if the hash shows that `likely` is not it. */
  async read(logPath: string, likely: string): Promise<Staged> {
    const entry = this.#entryOf(logPath);
    if (!entry) return undefined;
    if (entry.isConflicted) return 'conflicted';
    if (isBlob(entry.id, Buffer.from(likely))) return { text: likely };
    const isFiltered = (await this.#conversionOf(entry)) === 'filter';
    return { text: decodeLog(await (isFiltered ? this.#converted(entry) : this.#blob(entry))) };
  }

  /** The bytes that a checkout would write, so that git sees no change in a restored working copy. */
  async checkedOut(logPath: string): Promise<Buffer | undefined> {
    const entry = this.#entryOf(logPath);
    if (!entry) return undefined;
    return (await this.#conversionOf(entry)) ? this.#converted(entry) : this.#blob(entry);
  }

  async stage(logPaths: string[]): Promise<void> {
    const entries = logPaths.map((logPath) => this.#entryOf(logPath));
    const paths = logPaths.map((logPath, at) => entries[at]?.path ?? asPrefix(this.#logsFromTop) + logPath);
    const present = entries.filter((entry) => entry !== undefined);
    await stageFiles(this.repository, paths, present);
  }

  async unstage(logPaths: string[]): Promise<void> {
    const paths = logPaths.map((logPath) => this.#entryOf(logPath)?.path ?? asPrefix(this.#logsFromTop) + logPath);
    await unstageFiles(this.repository, paths);
  }

  close(): Promise<void> {
    return this.#blobs.close();
  }

  /** After a rename by letter case alone, git keeps the old spelling where the file system sees no difference. */
  #entryOf(logPath: string): IndexEntry | undefined {
    const entry = this.#entries.get(logPath);
    if (entry) return entry;
    this.#spellings ??= new Map([...this.#entries.keys()].map((spelling) => [foldPath(spelling), spelling]));
    const spelling = this.#spellings.get(foldPath(logPath));
    return spelling && this.folder.isSameFile(spelling, logPath) ? this.#entries.get(spelling) : undefined;
  }

  async #conversionOf(entry: IndexEntry): Promise<Conversion | undefined> {
    this.#conversions ??= readConversions(
      this.repository,
      [...this.#entries.values()].map((each) => each.path),
    );
    return (await this.#conversions).get(entry.path);
  }

  async #blob(entry: IndexEntry): Promise<Buffer> {
    const blob = await this.#blobs.read(entry.id);
    if (blob) return blob;
    throw new UserError(
      `git cannot read the baseline ${entry.path}: its object ${entry.id} is missing or damaged. Run: git fsck`,
    );
  }

  /** One call a file, because in batch mode git announces the size from before the conversion. */
  #converted(entry: IndexEntry): Promise<Buffer> {
    return this.repository.git(['cat-file', '--filters', `--path=${entry.path}`, entry.id], {
      cwd: this.repository.top,
    });
  }
}
