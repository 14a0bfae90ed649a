// Expands the glob of a test's `fixtures` setting.
import { readdirSync, statSync, type Dirent } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type Picomatch from 'picomatch';
import { codeOf } from '../model/user-error.js';

export interface Matches {
  /** Sorted by name. Paths are absolute. */
  fixtures: { name: string; path: string }[];
  /** Those that were looked in. */
  folders: string[];
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return [];
    throw error;
  }
}

/** The files that a glob matches, or the folders if it ends in a slash. The logs are never among them. */
export function matchFixtures(glob: string, from: string, logsDir: string): Matches {
  const picomatch = createRequire(import.meta.filename)('#lib/picomatch') as typeof Picomatch;
  const takesFolders = glob.endsWith('/');
  const whole = glob.replace(/\/+$/, '');
  const scanned = picomatch.scan(whole, { unescape: true, nonegate: true });
  const base = scanned.isGlob ? scanned.base : path.posix.dirname(scanned.base);
  const pattern = (scanned.isGlob ? scanned.glob : path.posix.basename(whole)).normalize();
  const isMatch = picomatch(pattern, { nonegate: true });
  const isDeep = pattern.includes('**');
  const takesHidden = /(?:^|[/{,])\./.test(pattern);
  const matches: Matches = { fixtures: [], folders: [] };

  function walk(folder: string, prefix: string, levels: number): void {
    matches.folders.push(folder);
    for (const entry of entriesOf(folder)) {
      const file = path.join(folder, entry.name);
      if (file === logsDir || entry.name === 'node_modules' || (entry.name.startsWith('.') && !takesHidden)) continue;
      const name = prefix + entry.name.normalize();
      const target = entry.isSymbolicLink() ? statSync(file, { throwIfNoEntry: false }) : entry;
      // A link that leads nowhere is taken, so that its test fails and does not just go missing.
      const isWanted = takesFolders ? target?.isDirectory() : (target?.isFile() ?? true);
      if (isWanted && isMatch(name)) matches.fixtures.push({ name, path: file });
      // Links could lead `**` in a circle.
      if (levels > 1 && (isDeep ? entry : target)?.isDirectory()) walk(file, `${name}/`, levels - 1);
    }
  }

  walk(path.resolve(from, base), '', isDeep ? Infinity : pattern.split('/').length);
  matches.fixtures.sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  return matches;
}
