import { existsSync } from 'node:fs';
import path from 'node:path';
import { hasNoContent, readIndex, stageAs, stageFiles, unstageFiles, type IndexEntry } from '../git/index-entries.js';
import type { Repository } from '../git/repository.js';
import { ignoresCase } from '../git/settings.js';
import { StagedContent } from '../git/staged-content.js';
import { UserError } from '../model/user-error.js';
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

const asPrefix = (folder: string): string => (folder === '' ? '' : `${folder}/`);

/** One repository's share of the logs folder, by log path. */
export class LogsIndex {
  readonly content: StagedContent;
  entries = new Map<string, IndexEntry>();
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
    this.entries = new Map(own.filter(([file, entry]) => isRead(file) && !entry.isSubmodule && !hasNoContent(entry)));
    this.content.expect([...this.entries.values()]);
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

  async stage(logPaths: string[]): Promise<void> {
    const files = this.#namesOf(logPaths);
    const plain = files.filter(({ inIndex }) => existsSync(path.join(this.repository.top, inIndex)));
    const present = logPaths.flatMap((logPath) => this.entryOf(logPath) ?? []);
    const paths = new Set(plain.map(({ inIndex }) => inIndex));
    await stageFiles(this.repository, [...paths], present);
    await stageAs(
      this.repository,
      files.filter(({ inIndex }) => !paths.has(inIndex)),
    );
  }

  unstage(logPaths: string[]): Promise<void> {
    return unstageFiles(
      this.repository,
      this.#namesOf(logPaths).map(({ inIndex }) => inIndex),
    );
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
      for (let folder = path.posix.dirname(entry.path); folder !== '.'; folder = path.posix.dirname(folder)) {
        folders.set(folder.toLowerCase(), folder);
      }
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
