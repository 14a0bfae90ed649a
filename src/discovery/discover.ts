import { readFileSync } from 'node:fs';
import path from 'node:path';
import { hashOf, openCache } from '../loader/disk-cache.js';
import { decodeText } from '../text/decode.js';
import { codeOf, messageOf } from '../text/user-error.js';
import type { Discovery } from './found-test.js';
import { REGISTER } from './mentions.js';
import { misspellingIn } from './misspelling.js';
import { type Findings, findRegistrations } from './registrations.js';
import { listSources } from './source-files.js';
import { loadParser } from './syntax.js';

const CACHE_KEY = 'discovery';

/** Finds the project's tests without running any of its files. */
export async function discover(options: { root: string; skipDirs: string[] }): Promise<Discovery> {
  const root = path.resolve(options.root);
  const cache = openCache(root);
  const known = cache.read<Record<string, Findings>>(CACHE_KEY) ?? {};
  const current: Record<string, Findings> = {};
  const discovery: Discovery = { tests: [], problems: [], files: [] };

  let saveParser: (() => void) | undefined;
  for (const file of await listSources(root, options.skipDirs)) {
    let text: string;
    try {
      text = decodeText(readFileSync(path.join(root, file)));
    } catch (error) {
      if (codeOf(error) === 'ENOENT') continue;
      const message = `This file cannot be read (${messageOf(error)}). Make it readable, or list it in .gitignore.`;
      discovery.files.push(file);
      discovery.problems.push({ file, line: 1, message });
      continue;
    }
    discovery.files.push(file);
    const misspelling = misspellingIn(text);
    if (misspelling) discovery.problems.push({ file, ...misspelling });
    if (misspelling || !text.includes(REGISTER)) continue;

    const extension = path.extname(file);
    const hash = hashOf(extension, text);
    if (!(hash in known)) saveParser ??= loadParser(cache);
    const { tests, problems } = (current[hash] ??= known[hash] ?? findRegistrations(text, extension));
    for (const test of tests) discovery.tests.push({ id: `${file}:${test.name}`, file, ...test });
    for (const problem of problems) discovery.problems.push({ file, ...problem });
  }

  if (Object.keys(current).some((hash) => !(hash in known))) cache.write(CACHE_KEY, current);
  // By then the tests have been handed to the workers.
  if (saveParser) setImmediate(saveParser);
  return discovery;
}
