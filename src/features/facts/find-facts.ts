import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { Problem } from '../../discovery/found-test.js';
import { relativePath } from '../../discovery/source-files.js';
import { FACT_EXTENSION, readFacts } from './fact-file.js';
import type { Fact } from './fact.js';
import { isFile } from '../../config/user-file.js';

export interface FoundFact {
  /** `<file>:<uuid>` */
  id: string;
  /** From the root. */
  file: string;
  name: string;
  line: number;
  endLine: number;
  fact: Fact;
}

export interface FoundFacts {
  facts: FoundFact[];
  /** Lines that cannot be read. */
  problems: Problem[];
  files: string[];
}

/** From the root, and sorted. */
export function factFilesIn(root: string, factsDir: string): string[] {
  const folder = path.resolve(root, factsDir);
  const names = existsSync(folder) && !isFile(folder) ? readdirSync(folder) : [];
  const paths = names
    .map((name) => path.join(folder, name))
    .filter((file) => file.endsWith(FACT_EXTENSION) && isFile(file));
  return paths.map((file) => relativePath(root, file)).sort();
}

/** Reads every fact file in a folder, which is given from the root. */
export function findFacts(root: string, factsDir: string): FoundFacts {
  const found: FoundFacts = { facts: [], problems: [], files: factFilesIn(root, factsDir) };
  for (const file of found.files) {
    for (const { line, fact, problem } of readFacts(path.join(root, file))) {
      if (fact) found.facts.push({ id: `${file}:${fact.uuid}`, file, name: fact.name, line, endLine: line, fact });
      else found.problems.push({ file, line, message: problem });
    }
  }
  return found;
}
