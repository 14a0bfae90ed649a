import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { isFile, relativePath } from '../../model/paths.js';
import type { Found, Test } from '../../model/test.js';
import { describeCall } from './capture.js';
import { FACT_EXTENSION, readFacts } from './fact-file.js';
import type { Fact } from './fact.js';

/** Its id is `<file>:<uuid>`. */
export interface FoundFact extends Test {
  fact: Fact;
}

/** From the root, and sorted. */
function factFilesIn(root: string, factsDir: string): string[] {
  const folder = path.resolve(root, factsDir);
  const names = existsSync(folder) && !isFile(folder) ? readdirSync(folder) : [];
  const paths = names
    .map((name) => path.join(folder, name))
    .filter((file) => file.endsWith(FACT_EXTENSION) && isFile(file));
  return paths.map((file) => relativePath(root, file)).sort();
}

/** Reads every fact file in a folder, which is given from the root. */
export function findFacts(root: string, factsDir: string): Found<FoundFact> {
  const found: Found<FoundFact> = { tests: [], problems: [], files: factFilesIn(root, factsDir) };
  for (const file of found.files) {
    for (const { line, fact, problem } of readFacts(path.join(root, file))) {
      if (!fact) found.problems.push({ file, line, message: problem });
      else
        found.tests.push({
          kind: 'fact',
          id: `${file}:${fact.uuid}`,
          file,
          name: fact.name,
          line,
          endLine: line,
          call: describeCall(fact),
          fact,
        });
    }
  }
  return found;
}
