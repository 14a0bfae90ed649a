// Reads and changes the entries that one repository's index has for the logs folder. staged-logs.ts joins several.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { hasNoContent, readIndex, stageAs, stageFiles, unstageFiles, type IndexEntry } from '../git/index-entries.js';
import type { Repository } from '../git/repository.js';
import { ignoresCase } from '../git/settings.js';
import { StagedContent } from '../git/staged-content.js';
import { foldersAbove } from '../model/paths.js';
import { UserError } from '../model/user-error.js';
import { filesFolderOf, MARKER } from './attached-files.js';
import { foldPath } from './log-path.js';
import { FORMAT_FILE, IGNORE_FILE, type LogsFolder } from './logs-folder.js';

/** What git has but has not put on disk, from the project root. */
export interface NotCheckedOut {
  files: string[];
  submodules: string[];
}

/** Where a repository meets the logs folder. */
interface Place {
  /** From the top of the work tree. */
  logs: string;
  root?: string;
  /** The submodule's path in the logs folder, with a slash. Empty for the repository around that folder. */
  mount: string;
}

const isRead = (file: string): boolean =>
  file.endsWith('.txt') || file === FORMAT_FILE || path.posix.basename(file) === IGNORE_FILE;

const filesFoldersAbove = (file: string): string[] =>
  file.includes('.files/') ? Array.from(file.matchAll(/(?<=\.files)\//g), ({ index }) => file.slice(0, index)) : [];

const asPrefix = (folder: string): string => (folder === '' ? '' : `${folder}/`);

/** One repository's share of the logs folder, by log path. */
export class LogsIndex {
  readonly content: StagedContent;
  entries = new Map<string, IndexEntry>();
  /** By each folder that is named like a log's folder of files, the entries below it by their names there. */
  #attached = new Map<string, Map<string, IndexEntry>>();
  notCheckedOut: NotCheckedOut = { files: [], submodules: [] };
  /** Those that are checked out below the logs folder, by their paths in it. */
  submodules: string[] = [];

  #ignoresCase?: boolean;
  #spellings?: Map<string, string>;

  constructor(
    private readonly repository: Repository,
    private readonly folder: LogsFolder,
    readonly place: Place,
  ) {
    this.content = new StagedContent(repository);
  }

  async refresh(): Promise<void> {
    const { repository } = this;
    const { logs, root, mount } = this.place;
    this.#ignoresCase ??= await ignoresCase(repository, (args) => repository.git(args));
    const all = await readIndex(repository, root === undefined ? [logs] : [logs, root], this.#ignoresCase);
    const inProject = (entries: IndexEntry[]): string[] =>
      root === undefined ? [] : this.#under(root, entries).map(([file]) => file);

    const absent = all.filter(
      (entry) => entry.isSubmodule && !existsSync(path.join(repository.top, entry.path, '.git')),
    );
    const holder = absent.find(
      (entry) => asPrefix(logs).startsWith(asPrefix(entry.path)) || entry.path.startsWith(asPrefix(logs)),
    );
    if (holder) {
      throw new UserError(
        `The baselines are in the submodule ${holder.path}, which is not checked out. ` +
          `Run: git submodule update --init${mount && ' --recursive'}`,
      );
    }
    const own = this.#under(logs, all).map(([file, entry]) => [mount + file, entry] as const);
    this.notCheckedOut = { files: inProject(all.filter((entry) => entry.isSparse)), submodules: inProject(absent) };
    this.submodules = [...new Set(own.filter(([, entry]) => entry.isSubmodule).map(([file]) => file))];
    const files = own.filter(([, entry]) => !entry.isSubmodule);
    this.#attached = new Map();
    for (const [file, entry] of files) {
      for (const folder of filesFoldersAbove(file)) {
        const names = this.#attached.get(folder) ?? new Map<string, IndexEntry>();
        this.#attached.set(folder, names.set(file.slice(folder.length + 1), entry));
      }
    }
    const isAttached = (file: string) =>
      filesFoldersAbove(file).some((folder) => this.#attached.get(folder)?.has(MARKER));
    this.entries = new Map(files.filter(([file, entry]) => isRead(file) && !isAttached(file) && !hasNoContent(entry)));
    const attached = [...this.#attached.values()].flatMap((names) => [...names.values()]);
    this.content.expect([...this.entries.values(), ...attached]);
    this.#spellings = undefined;
  }

  /** After a rename by letter case alone, git keeps the old spelling where it or the file system sees no difference. */
  entryOf(logPath: string): IndexEntry | undefined {
    const entry = this.entries.get(logPath);
    if (entry) return entry;
    this.#spellings ??= new Map([...this.entries.keys()].map((spelling) => [foldPath(spelling), spelling]));
    const spelling = this.#spellings.get(foldPath(logPath));
    const isSame = spelling && (this.#ignoresCase === true || this.folder.isSameFile(spelling, logPath));
    return isSame ? this.entries.get(spelling) : undefined;
  }

  /** What git has in a log's folder of files, by name. Without the marker, that may be another source's logs. */
  attachedTo(logPath: string, isMentioned = false): Map<string, IndexEntry> {
    const entry = this.#attached.size > 0 ? this.entryOf(logPath) : undefined;
    const spelling = entry && this.place.mount + entry.path.slice(asPrefix(this.place.logs).length);
    const names = spelling ? this.#attached.get(filesFolderOf(spelling)) : undefined;
    return names && (isMentioned || names.has(MARKER)) ? names : new Map<string, IndexEntry>();
  }

  /** Each log goes with its files, and those that it has lost leave the index. */
  async stage(logPaths: string[]): Promise<void> {
    const onDisk = logPaths.flatMap((logPath) => this.folder.attached.baselinePathsOf(logPath));
    const files = this.#namesOf([...logPaths, ...onDisk]);
    const kept = new Set(files.map(({ inIndex }) => inIndex));
    const attached = this.#attachedToAll(logPaths);
    // First, since a file may have become a folder.
    await unstageFiles(
      this.repository,
      attached.flatMap(({ path }) => (kept.has(path) ? [] : path)),
    );
    const plain = files.filter(({ inIndex }) => existsSync(path.join(this.repository.top, inIndex)));
    const present = [
      ...logPaths.flatMap((logPath) => this.entryOf(logPath) ?? []),
      ...attached.filter(({ path }) => kept.has(path)),
    ];
    const paths = new Set(plain.map(({ inIndex }) => inIndex));
    await stageFiles(this.repository, [...paths], present);
    await stageAs(
      this.repository,
      files.filter(({ inIndex }) => !paths.has(inIndex)),
    );
  }

  unstage(logPaths: string[]): Promise<void> {
    return unstageFiles(this.repository, [
      ...this.#namesOf(logPaths).map(({ inIndex }) => inIndex),
      ...this.#attachedToAll(logPaths).map(({ path }) => path),
    ]);
  }

  #attachedToAll(logPaths: string[]): IndexEntry[] {
    return logPaths.flatMap((logPath) => [...this.attachedTo(logPath).values()]);
  }

  #under(folder: string, entries: IndexEntry[]): [string, IndexEntry][] {
    const fold = (text: string) => (this.#ignoresCase ? text.toLowerCase() : text);
    const prefix = fold(asPrefix(folder));
    return entries.flatMap((entry) =>
      fold(entry.path).startsWith(prefix) ? [[entry.path.slice(prefix.length), entry]] : [],
    );
  }

  /** As with `git add`, a new file joins the folder that the index has, however that is spelled. */
  #namesOf(logPaths: string[]): { onDisk: string; inIndex: string }[] {
    const folders = new Map<string, string>();
    for (const entry of this.#ignoresCase ? this.entries.values() : []) {
      for (const folder of foldersAbove(entry.path)) folders.set(folder.toLowerCase(), folder);
    }
    const respell = (file: string): string => {
      const folder = path.posix.dirname(file);
      if (folder === '.') return file;
      return `${folders.get(folder.toLowerCase()) ?? respell(folder)}/${path.posix.basename(file)}`;
    };
    return logPaths.map((logPath) => {
      const onDisk = asPrefix(this.place.logs) + logPath.slice(this.place.mount.length);
      return { onDisk, inIndex: this.entryOf(logPath)?.path ?? respell(onDisk) };
    });
  }
}
