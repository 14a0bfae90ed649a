// What tests depend on besides the sources. Without this check, `merge` would take the reports of another commit for this one's.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/load-project.js';
import { isFile, pathWithin, realPathOf } from '../../model/paths.js';
import { Fingerprints } from '../../run/fingerprints.js';
import { openRepository } from '../../git/repository.js';
import { hashOf } from '../../loader/disk-cache.js';
import { isPackageFile } from '../../loader/resolver.js';
import { decodeText } from '../../log/decode.js';
import { inputOf, pathsWrittenIn } from '../../model/inputs.js';
import type { Found } from '../../model/test.js';

/** Under `baselines: 'disk'` git may not be usable. */
const sourceRepositoryOf = async ({ root, options }: Project) =>
  options.baselines === 'disk' ? undefined : openRepository(root);

/** A digest of the last commit's files, but for the logs, which `merge` judges anew. Undefined if there is none. */
export async function committedDigestOf(project: Project): Promise<string | undefined> {
  const repository = await sourceRepositoryOf(project);
  const tree = (await repository?.git(['rev-parse', '--revs-only', 'HEAD']))?.toString().trim();
  if (!repository || !tree) return undefined;
  const entries = (await repository.git(['ls-tree', '-r', '-z', '--full-tree', tree])).toString().split('\0');
  const logs = pathWithin(repository.top, realPathOf(project.logsDir));
  return hashOf(entries.filter((entry) => logs === undefined || !entry.includes(`\t${logs}/`)).join('\0'));
}

/** Equal for a text whatever its line ends. Empty if there is no such file. */
function digestOf(file: string): string {
  if (!isFile(file)) return '';
  const bytes = readFileSync(file);
  return hashOf(isUtf8(bytes) ? decodeText(bytes) : bytes);
}

/** The digests of the project's other files that tests read and did not write, by their paths from the root. */
export function dataReadBy(inputs: Set<string>, { root, logsDir }: Project, found: Found): Record<string, string> {
  const fingerprints = new Fingerprints({});
  const read = [...inputs].filter((key) => ['read', 'import', 'require'].includes(inputOf(key)[0]));
  const written = [logsDir, ...pathsWrittenIn([...inputs])];
  const sources = new Set(found.files);
  return Object.fromEntries(
    read.flatMap((key) => {
      const absolute = fingerprints.of(key).path;
      const file = absolute && !isPackageFile(absolute) && pathWithin(root, absolute);
      if (!file || sources.has(file) || written.some((place) => pathWithin(place, absolute) !== undefined)) return [];
      return [[file, digestOf(absolute)]];
    }),
  );
}

/** One of those files that is different in this checkout. What git ignores may well be built on each machine. */
export async function changedDataFile(project: Project, data: Record<string, string>): Promise<string | undefined> {
  const { root } = project;
  const changed = Object.keys(data).filter((file) => {
    const absolute = path.resolve(root, file);
    return pathWithin(root, absolute) !== undefined && digestOf(absolute) !== data[file];
  });
  if (changed.length === 0) return undefined;
  const repository = await sourceRepositoryOf(project);
  if (!repository) return changed.find((file) => isFile(path.resolve(root, file)));
  const listed = await repository.git(['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  const known = new Set(listed.toString().split('\0'));
  return changed.find((file) => known.has(file));
}
