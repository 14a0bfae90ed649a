import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { bundle, filesIn, logIn, type Files } from '../log/bundle.js';
import { codeOf, messageOf, UserError } from '../model/user-error.js';
import { AttachedFiles, isLogFile } from './attached-files.js';
import { decodeLog } from './decode-log.js';

export const PENDING = '.new';
export const SUPERSEDED = '.was';
export const FORMAT_FILE = 'format.json';
export const IGNORE_FILE = '.gitignore';

/** The last line brings back folders, such as that of `app.log.ts`, which the others would match. */
const IGNORE_LINES = ['*.txt.new', '*.txt.was', '*.orig', '*.log', '*.tmp', '!*/'];

const REMEDIES: Partial<Record<string, string>> = {
  ENOSPC: 'Free some space on that disk',
  EDQUOT: 'Free some space on that disk',
  EFBIG: 'Raise the limit on file size (ulimit -f)',
  EROFS: 'Make that disk writable',
};

const RENAME_ATTEMPTS = process.platform === 'win32' ? 20 : 1;

/** Windows refuses to replace a file for as long as a virus scanner or another run is reading it. */
function replaceFile(from: string, to: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      if (attempt === RENAME_ATTEMPTS) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 25);
    }
  }
}

/** The first `.orig` name of a file that holds nothing but these bytes. */
export function originalName(file: string, bytes: Buffer, read: (name: string) => Buffer | undefined): string {
  for (let number = 1; ; number++) {
    const name = number === 1 ? `${file}.orig` : `${file}.${number}.orig`;
    if (read(name)?.equals(bytes) !== false) return name;
  }
}

/** The files of the logs folder, by their paths inside it. Synchronous, so that one log's writes are never interleaved. */
export class LogsFolder {
  /** The record of the format, which is put on disk ahead of any other file if none is there. */
  record?: string;

  readonly attached = new AttachedFiles(this);
  readonly #checkedForIgnoreFile = new Set<string>();

  constructor(private readonly folder: string) {}

  pathOf(file: string): string {
    // Not `path.join`, which reads the whole path again, several times for each test.
    return file === '' ? this.folder : this.folder + path.sep + file.replaceAll('/', path.sep);
  }

  has(file: string): boolean {
    return fs.existsSync(this.pathOf(file));
  }

  /** Undefined only if there is no such file. */
  read(file: string): Buffer | undefined {
    return this.#attempt('read', file, (absolute) => {
      try {
        // Pending logs and the like are mostly absent, and asking first is far cheaper than an exception.
        const mayExist = file.endsWith('.txt') || fs.statSync(absolute, { throwIfNoEntry: false });
        return mayExist ? fs.readFileSync(absolute) : undefined;
      } catch (error) {
        if (codeOf(error) === 'ENOENT') return undefined;
        throw error;
      }
    });
  }

  /** For a log, the bundle of it and its files. */
  readText(file: string): string | undefined {
    const bytes = this.read(file);
    return bytes && bundle(decodeLog(bytes), this.attached.read(file));
  }

  /** Changes whenever the file does, or one that is attached to it. Empty if there is none. */
  stampOf(file: string): string {
    const stats = this.#attempt('read', file, (absolute) => fs.statSync(absolute, { throwIfNoEntry: false }));
    if (!stats) return '';
    const attached = this.attached.pathsOf(file).map((each) => this.stampOf(each));
    return [`${stats.ino}-${stats.size}-${stats.ctimeMs}`, ...attached].join();
  }

  /** A log is written with its files: those of its bundle, or else `files`. They go first: with no log, nobody reads them. */
  write(file: string, content: string | Buffer, files?: Files): void {
    if (!isLogFile(file)) return this.writeOne(file, content);
    const isText = typeof content === 'string';
    this.attached.write(file, files ?? filesIn(isText ? content : ''));
    this.writeOne(file, isText ? logIn(content) : content);
  }

  /** Replaces the file in one step, unless it has this content already. */
  writeOne(file: string, content: string | Buffer): void {
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    if (this.read(file)?.equals(bytes)) return;
    this.#ensureIgnoreFiles(path.posix.dirname(file));
    if (this.record !== undefined && !this.read(FORMAT_FILE)) this.#replace(FORMAT_FILE, Buffer.from(this.record));
    this.#replace(file, bytes);
  }

  /** Renews a file's time by writing its first byte again. `utimes` needs a `Date`, which another runner may fake. */
  touch(file: string): void {
    this.#attempt('write', file, (absolute) => {
      try {
        const descriptor = fs.openSync(absolute, 'r+');
        const byte = Buffer.alloc(1);
        try {
          fs.writeSync(descriptor, byte, 0, fs.readSync(descriptor, byte), 0);
        } finally {
          fs.closeSync(descriptor);
        }
      } catch (error) {
        // Another run has dropped it, or it is another user's.
        if (!['ENOENT', 'EPERM', 'EACCES'].includes(codeOf(error) ?? '')) throw error;
      }
    });
  }

  /** A log goes with its files. */
  remove(file: string): void {
    const attached = this.attached.pathsOf(file);
    this.removeOne(file);
    for (const each of attached.sort().reverse()) {
      this.removeOne(each);
      this.removeEmptyFolders(each);
    }
  }

  removeOne(file: string): void {
    this.#attempt('delete', file, (absolute) => {
      fs.rmSync(absolute, { force: true });
    });
  }

  /** Removes the folders above a deleted file, as far up as they are empty. */
  removeEmptyFolders(file: string): void {
    const parent = path.posix.dirname(file);
    if (parent === '.') return;
    this.#attempt('delete', parent, (absolute) => {
      if (fs.existsSync(absolute) && fs.readdirSync(absolute).length === 0) fs.rmdirSync(absolute);
    });
    this.removeEmptyFolders(parent);
  }

  /** Copies a working copy to a `.orig` file, and returns its name. */
  keepOriginal(logPath: string): string | undefined {
    const bytes = this.read(logPath);
    if (!bytes) return undefined;
    const files = this.attached.read(logPath);
    const wholeOf = (name: string) => {
      const log = this.read(name);
      return log && Buffer.concat([log, Buffer.from(bundle('', this.attached.read(name)))]);
    };
    const file = originalName(logPath, wholeOf(logPath) ?? bytes, wholeOf);
    this.write(file, bytes, files);
    return file;
  }

  /** Every file, at any depth, but for those that are attached to logs. */
  list(subfolder = ''): string[] {
    return this.#unattachedIn(subfolder).flatMap((entry) =>
      entry.isDirectory() ? this.list(`${subfolder}${entry.name}/`) : [subfolder + entry.name],
    );
  }

  /** Reads no more folders than it takes to find one such file. */
  some(isWanted: (file: string) => boolean, subfolder = ''): boolean {
    return this.#unattachedIn(subfolder).some((entry) =>
      entry.isDirectory() ? this.some(isWanted, `${subfolder}${entry.name}/`) : isWanted(subfolder + entry.name),
    );
  }

  /** True of two spellings of a name where the file system ignores letter case or Unicode normalisation. */
  isSameFile(first: string, second: string): boolean {
    const [a, b] = [first, second].map((file) =>
      this.#attempt('read', file, (absolute) => fs.statSync(absolute, { bigint: true, throwIfNoEntry: false })),
    );
    return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
  }

  #unattachedIn(subfolder: string): fs.Dirent[] {
    return this.entriesOf(subfolder).filter(
      (entry) => !entry.isDirectory() || !this.attached.isFilesFolder(subfolder + entry.name),
    );
  }

  entriesOf(subfolder: string): fs.Dirent[] {
    const entries = this.#attempt('read', subfolder, (absolute) =>
      fs.existsSync(absolute) ? fs.readdirSync(absolute, { withFileTypes: true }) : [],
    );
    return entries.filter(({ name }) => name !== '.git');
  }

  /** At the top, and in each submodule on the way to `subfolder`, where the rules from above do not hold. */
  #ensureIgnoreFiles(subfolder: string): void {
    if (this.#checkedForIgnoreFile.has(subfolder)) return;
    if (subfolder !== '.') this.#ensureIgnoreFiles(path.posix.dirname(subfolder));
    if (subfolder === '.' || this.has(`${subfolder}/.git`)) {
      this.#completeIgnoreFile(path.posix.join(subfolder, IGNORE_FILE));
    }
    this.#checkedForIgnoreFile.add(subfolder);
  }

  #completeIgnoreFile(file: string): void {
    const before = this.read(file) ?? Buffer.alloc(0);
    const text = decodeLog(before);
    const missing = IGNORE_LINES.filter((line) => !text.split('\n').includes(line));
    if (missing.length > 0) {
      const lineEnd = text === '' || text.endsWith('\n') ? '' : '\n';
      // Never appended: cut short by a full disk, the first pattern would be `*.txt` and hide every baseline.
      this.#replace(file, Buffer.concat([before, Buffer.from(`${lineEnd}${missing.join('\n')}\n`)]));
    }
  }

  #replace(file: string, bytes: Buffer): void {
    this.#attempt('write', file, (absolute) => {
      const temporary = path.join(path.dirname(absolute), `.${randomUUID().slice(0, 13)}.tmp`);
      fs.mkdirSync(path.dirname(absolute), { recursive: true });
      try {
        fs.writeFileSync(temporary, bytes);
        replaceFile(temporary, absolute);
      } catch (error) {
        fs.rmSync(temporary, { force: true });
        throw error;
      }
    });
  }

  #attempt<T>(verb: 'read' | 'write' | 'delete', file: string, action: (absolute: string) => T): T {
    const absolute = this.pathOf(file);
    try {
      return action(absolute);
    } catch (error) {
      const remedy = REMEDIES[codeOf(error) ?? ''] ?? 'Check the path and its permissions';
      throw new UserError(`Cannot ${verb} ${absolute} (${messageOf(error)}). ${remedy}, then run again.`, {
        cause: error,
      });
    }
  }
}
