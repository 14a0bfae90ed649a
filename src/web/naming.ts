// Where things stand in the tree, and what is said of the machine: the same on the page and in the HTML report.
import path from 'node:path';
import { logFolderOf } from '../baselines/log-path.js';
import type { Project } from '../config/load-project.js';
import type { Fact } from '../facts/fact.js';
import { explainFailure } from '../run/explain-failure.js';
import type { Item, Overview } from './protocol.js';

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
    return {
      path: (sources.get(dir) ?? dir).split('/'),
      name: name.replace(/%([2-7][\dA-F])/g, (escape) => decodeURIComponent(escape)),
    };
  };
}

export function factNaming(fact: Fact): Naming {
  return { path: [fact.class, fact.method].filter(Boolean), name: fact.name };
}

export const factText = (fact: Fact): string => `${JSON.stringify(fact, null, 2)}\n`;

/** A copied fact, or two faults in one line, would share an id. */
export function distinctIds(): (id: string) => string {
  const counts = new Map<string, number>();
  return (id) => {
    const count = (counts.get(id) ?? 0) + 1;
    counts.set(id, count);
    return count === 1 ? id : `${id}#${count}`;
  };
}

export function surroundingsOf(project: Project): Pick<Overview, 'project' | 'environment' | 'notices'> {
  const { environment, warnings } = explainFailure(project);
  return {
    project: path.basename(project.root),
    environment: environment.recorded ? environment.differences : undefined,
    notices: warnings,
  };
}
