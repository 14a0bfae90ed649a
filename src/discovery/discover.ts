import { readFileSync } from 'node:fs';
import path from 'node:path';
import { hashOf, openCache } from '../loader/disk-cache.js';
import { decodeText } from '../log/decode.js';
import type { Found } from '../model/test.js';
import { codeOf, messageOf } from '../model/user-error.js';
import { REGISTER, type FoundTest } from './found-test.js';
import { loadParser } from './load-parser.js';
import { misspellingIn } from './misspelling.js';
import type { Registrations } from './parser/registrations.js';
import { listSources } from './source-files.js';

const CACHE_KEY = 'discovery';

/** Finds the project's tests without running any of its files. `onUnseen` is given those that it is about to parse. */
export async function discover(options: {
  root: string;
  skipDirs: string[];
  /** If false, the ignore files alone say what is left out. */
  asksGit?: boolean;
  onUnseen?: (files: string[]) => void;
}): Promise<Found<FoundTest>> {
  const root = path.resolve(options.root);
  const cache = openCache(root);
  const known = cache.read<Record<string, Registrations>>(CACHE_KEY) ?? {};
  const current: Record<string, Registrations> = {};
  const discovery: Found<FoundTest> = { tests: [], problems: [], files: [] };

  const candidates: { file: string; hash: string; text: string }[] = [];
  for (const file of await listSources(root, options.skipDirs, options.asksGit)) {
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

    const hash = hashOf(path.extname(file), text);
    candidates.push({ file, hash, text: hash in known ? '' : text });
  }

  const unseen = candidates.filter(({ hash }) => !(hash in known)).map(({ file }) => file);
  if (unseen.length > 0) options.onUnseen?.(unseen);
  for (const { file, hash, text } of candidates) {
    const { tests, problems } = (current[hash] ??=
      known[hash] ?? loadParser().findRegistrations(text, path.extname(file)));
    for (const test of tests) discovery.tests.push({ id: `${file}:${test.name}`, file, ...test });
    for (const problem of problems) discovery.problems.push({ file, ...problem });
  }

  discovery.problems.sort((a, b) => Number(a.file > b.file) - Number(a.file < b.file));
  if (unseen.length > 0) cache.write(CACHE_KEY, current);
  return discovery;
}
