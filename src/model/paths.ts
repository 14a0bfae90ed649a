// Questions about paths that every room asks.
import { existsSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** `path.relative` with forward slashes. */
export function relativePath(from: string, to: string): string {
  return path.relative(from, to).replaceAll(path.sep, '/');
}

/** The way from `folder` to `file` with forward slashes: empty for the folder itself, undefined outside it. */
export function pathWithin(folder: string, file: string): string | undefined {
  const relative = path.relative(folder, file);
  const parts = relative.split(path.sep);
  return parts[0] === '..' || path.isAbsolute(relative) ? undefined : parts.join('/');
}

/** The folders that a path from the root lies in, outermost first and without the root. */
export function foldersAbove(file: string): string[] {
  return Array.from(file.matchAll(/\//g), ({ index }) => file.slice(0, index));
}

/** An absolute folder and each one above it, nearest first. */
export function foldersUpFrom(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

export function nearestExisting(file: string): string {
  const parent = path.dirname(file);
  return existsSync(file) || parent === file ? file : nearestExisting(parent);
}

/** Resolves links in as much of the path as exists. */
export function realPathOf(file: string): string {
  const absolute = path.resolve(file);
  const existing = nearestExisting(absolute);
  return path.join(realpathSync.native(existing), path.relative(existing, absolute));
}

export function isFile(file: string): boolean {
  return existsSync(file) && statSync(file).isFile();
}

/** Whether the name is that of a JavaScript or TypeScript file. */
export const isSourceFile = (file: string): boolean => /\.(?:[cm]?[jt]s|[jt]sx)$/.test(file);

/** V8 and Node name a module by its path or by its `file:` URL. Gives the path. */
export const asPath = (name: string): string => (name.startsWith('file:') ? fileURLToPath(name) : name);

/** Whether the name or path of a program to start is Node's. */
export const isNode = (program: unknown): boolean => program === 'node' || program === process.execPath;
