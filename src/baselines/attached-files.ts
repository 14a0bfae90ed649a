// The folder beside a log that holds its files: `a.files` for `a.txt`, `a.files.new` for `a.txt.new`, and so on.
import fs from 'node:fs';
import { isStorable, type Files } from '../log/bundle.js';
import { UserError } from '../model/user-error.js';

const SUFFIX = String.raw`((?:\.new|\.was)?(?:(?:\.\d+)?\.orig)?)$`;
const LOG = new RegExp(String.raw`\.txt${SUFFIX}`);
const FOLDER = new RegExp(String.raw`\.files${SUFFIX}`);

/** A folder `a.files` with this file in it holds attached files. Without it, it holds the logs of a source `a.files.ts`. */
export const MARKER = '.gitattributes';

/** Git's rules for a baseline's files. They overrule the project's, and no attached file can have these dotted names. */
const FOR_BASELINES = {
  [MARKER]: '# Git must keep these files byte for byte.\n* -text -ident !eol !working-tree-encoding\n/.git* !filter\n',
  '.gitignore': '# These files are a baseline, whatever their names.\n!*\n.*\n!/.git*\n',
};
const FOR_OTHERS = { '.gitignore': '*\n' };

/** A log in any of its forms: working copy, pending, superseded or kept original. */
export const isLogFile = (file: string): boolean => file.includes('/') && LOG.test(file);

export const filesFolderOf = (logFile: string): string => logFile.replace(LOG, '.files$1');

export const mentionsFiles = (log: string): boolean => /^\[FILE\] /m.test(log);

/** What the logs folder does with one file at a time. */
interface SingleFiles {
  has(file: string): boolean;
  pathOf(file: string): string;
  entriesOf(folder: string): fs.Dirent[];
  read(file: string): Buffer | undefined;
  writeOne(file: string, content: string | Buffer): void;
  removeOne(file: string): void;
  removeEmptyFolders(file: string): void;
}

/** Paths are those inside the logs folder. */
export class AttachedFiles {
  constructor(private readonly logs: SingleFiles) {}

  isFilesFolder(folder: string): boolean {
    const suffix = FOLDER.exec(folder)?.[1];
    return suffix !== undefined && (suffix !== '' || this.logs.has(`${folder}/${MARKER}`));
  }

  /** Every file of this log's folder, git's own among them. */
  pathsOf(logFile: string): string[] {
    const folder = filesFolderOf(logFile);
    if (!isLogFile(logFile) || !this.#statusOf(folder)?.isDirectory()) return [];
    const isOwn = this.isFilesFolder(folder) || mentionsFiles(this.logs.read(logFile)?.toString() ?? '');
    return isOwn ? this.#under(folder) : [];
  }

  /** Those of them that belong in git. */
  baselinePathsOf(logPath: string): string[] {
    const start = filesFolderOf(logPath).length + 1;
    return this.pathsOf(logPath).filter(
      (file) => isStorable(file.slice(start)) || Object.hasOwn(FOR_BASELINES, file.slice(start)),
    );
  }

  read(logFile: string): Files {
    const files: Files = new Map();
    for (const file of this.pathsOf(logFile)) {
      const name = file.slice(filesFolderOf(logFile).length + 1);
      const bytes = isStorable(name) && this.logs.read(file);
      if (bytes) files.set(name.normalize(), bytes);
    }
    return files;
  }

  /** Makes the folder hold just these. With none, it goes. */
  write(logFile: string, files: Files): void {
    const folder = filesFolderOf(logFile);
    const present = this.pathsOf(logFile);
    if (files.size > 0) this.#check(folder, files, present);
    const forGit: Record<string, string> =
      files.size === 0 ? {} : folder.endsWith('.files') ? FOR_BASELINES : FOR_OTHERS;
    const wanted = new Map(
      [...Object.entries(forGit), ...files].map(([name, content]) => [`${folder}/${name}`, content]),
    );
    // `.gitignore` and `.gitattributes` are deleted last and written first, so that git never sees the rest without them.
    for (const file of present
      .filter((each) => !wanted.has(each))
      .sort()
      .reverse()) {
      this.logs.removeOne(file);
      this.logs.removeEmptyFolders(file);
    }
    for (const [file, content] of wanted) this.logs.writeOne(file, content);
  }

  #check(folder: string, files: Files, present: string[]): void {
    const place = this.logs.pathOf(folder);
    const unfit = [...files.keys()].find((name) => !isStorable(name));
    if (unfit !== undefined) throw new UserError(`The name ${JSON.stringify(unfit)} leaves ${place}, and is refused.`);
    const status = present.length === 0 && this.#statusOf(folder);
    if (status && (!status.isDirectory() || this.#under(folder).some((file) => !file.includes('/.')))) {
      throw new UserError(
        `A test's files belong in ${place}, which holds something else. Move that, or rename the test.`,
      );
    }
  }

  #statusOf(folder: string): fs.Stats | undefined {
    const absolute = this.logs.pathOf(folder);
    return fs.existsSync(absolute) ? fs.lstatSync(absolute, { throwIfNoEntry: false }) : undefined;
  }

  #under(folder: string): string[] {
    return this.logs
      .entriesOf(folder)
      .flatMap((entry) => (entry.isDirectory() ? this.#under(`${folder}/${entry.name}`) : `${folder}/${entry.name}`));
  }
}
