// What commands did to the files of a workspace.
import { hash } from 'node:crypto';
import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import path from 'node:path';
import { codeOf } from '../../model/user-error.js';
import { quoted, withContent } from './entries.js';

interface Item {
  remark: string;
  /** Of a file's bytes. */
  digest?: string;
}

/** By path from the workspace. That of a folder ends in a slash. */
export type Listing = Map<string, Item>;

function add(listing: Listing, root: string, name: string): void {
  const file = path.join(root, name);
  try {
    const stats = lstatSync(file);
    if (stats.isDirectory()) {
      if (name !== '') listing.set(`${name}/`, { remark: '' });
      // Git's own files hold times and inode numbers.
      if (path.basename(name) === '.git') return;
      for (const inner of readdirSync(file)) add(listing, root, path.posix.join(name, inner));
    } else if (stats.isSymbolicLink())
      listing.set(name, { remark: ` (link to ${JSON.stringify(readlinkSync(file))})` });
    else if (!stats.isFile()) listing.set(name, { remark: ' (special file)' });
    else {
      const remark = stats.mode & 0o100 ? ' (executable)' : '';
      listing.set(name, { remark, digest: hash('sha256', readFileSync(file)) });
    }
  } catch (error) {
    if (codeOf(error) === 'EACCES') listing.set(name, { remark: ' (unreadable)' });
    else if (codeOf(error) !== 'ENOENT') throw error;
  }
}

export function listFiles(root: string): Listing {
  const listing: Listing = new Map();
  add(listing, root, '');
  return listing;
}

/** An entry for each difference from `before`. A folder has one only if no file in it has. */
export function changesSince(before: Listing, root: string): string[] {
  const after = listFiles(root);
  const differs = (name: string) => JSON.stringify(before.get(name)) !== JSON.stringify(after.get(name));
  const names = [...new Set([...before.keys(), ...after.keys()])].filter(differs).sort();
  return names.flatMap((name, at) => {
    if (name.endsWith('/') && names[at + 1]?.startsWith(name)) return [];
    const item = after.get(name);
    if (!item) return `[REMOVED] ${quoted(name)}`;
    const heading = `[${before.has(name) ? 'CHANGED' : 'ADDED'}] ${quoted(name)}${item.remark}`;
    return item.digest === undefined ? heading : withContent(heading, readFileSync(path.join(root, name)));
  });
}
