// Lets shards and a queue's workers check that they run the same sources.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../config/load-project.js';
import { hashOf } from '../loader/disk-cache.js';
import { decodeText } from '../log/decode.js';
import { foldersAbove, isFile, pathWithin, relativePath } from '../model/paths.js';
import type { Found } from '../model/test.js';
import { namedFilesOf } from './run-settings.js';

const MANIFEST =
  /^(?:[jt]sconfig(?:\..+)?\.json|package(?:-lock)?\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lock)$/;

/** Those in the folders that hold the files, and in the folders above, up to the root. */
function manifestsFor(root: string, files: string[]): string[] {
  const folders = new Set(['.', ...files.flatMap(foldersAbove)]);
  return [...folders].flatMap((folder) =>
    readdirSync(path.join(root, folder))
      .filter((name) => MANIFEST.test(name))
      .map((name) => path.posix.join(folder, name)),
  );
}

/** Equal on two machines with the same sources, whatever their paths, line ends and encodings. */
export function sourceDigestOf(project: Project, discovery: Found): string {
  const { root, logsDir } = project;
  const sources = discovery.files.filter((file) => pathWithin(logsDir, path.join(root, file)) === undefined);
  const files = new Set([
    ...sources,
    ...manifestsFor(root, sources),
    ...namedFilesOf(project).map((file) => relativePath(root, file)),
  ]);
  const entries = [...files]
    .filter((file) => isFile(path.resolve(root, file)))
    .map((file) => `${file.normalize()}\0${hashOf(decodeText(readFileSync(path.resolve(root, file))))}`);
  return hashOf(entries.sort().join('\0'));
}
