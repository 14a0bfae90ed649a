import { readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

/** tsc declares every module that an entry loads. Removes those to which no public type leads. */
export function pruneTypes(folder, entries) {
  const reached = new Set(entries.map((entry) => path.join(folder, `${entry}.d.ts`)));
  for (const file of reached)
    for (const { fileName } of ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles)
      if (fileName.startsWith('.')) reached.add(path.join(path.dirname(file), fileName.replace(/\.js$/, '.d.ts')));
  for (const name of readdirSync(folder, { recursive: true })) {
    const file = path.join(folder, name);
    if (file.endsWith('.d.ts') && !reached.has(file)) rmSync(file);
  }
}
