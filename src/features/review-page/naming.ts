// How tests and logs are shown: the same on the page and in the HTML report.
import path from 'node:path';
import { logFolderOf } from '../../baselines/log-path.js';
import type { Item } from './protocol.js';

export type Naming = Pick<Item, 'path' | 'name'>;

/** With no name, it is a place in the file that cannot be read. */
export function testNaming({ file, name, line }: { file: string; name?: string; line: number }): Naming {
  return { path: file.split('/'), name: name || `line ${line}` };
}

/** For a log that no discovered test owns. It stands under its source file, if that is one of `files`. */
export function logNamer(files: string[]): (logPath: string) => Naming {
  let sources: Map<string, string> | undefined;
  return (logPath) => {
    sources ??= new Map(files.map((file) => [logFolderOf(file), file]));
    const { dir, name } = path.posix.parse(logPath);
    // The log of a case is in a folder named for its function.
    const above = sources.has(dir) ? undefined : sources.get(path.posix.dirname(dir));
    return {
      path: (above ?? sources.get(dir) ?? dir).split('/'),
      name: (above ? `${path.posix.basename(dir)}/${name}` : name).replace(/%([2-7][\dA-F])/g, (escape) =>
        decodeURIComponent(escape),
      ),
    };
  };
}
