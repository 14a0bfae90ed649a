import { type Dirent, existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { CONFIG_FILE_NAMES } from '../config/config-names.js';
import { isSourceFile, relativePath } from '../model/paths.js';
import { codeOf, messageOf, UserError } from '../model/user-error.js';
import { type IgnoreScope, enterFolder, isLeftOut, scopeAbove } from './git-ignores.js';

const DECLARATIONS = /\.d\.[cm]?ts$/;
const CONFIG_FILES = new Set<string>(CONFIG_FILE_NAMES);

/** A bare name stands for that folder at any depth, and anything else for a path from the root. */
export function skipTest(root: string, skipDirs: string[]): (name: string, folder: string) => boolean {
  const names = new Set<string>();
  const paths = new Set<string>();
  for (const entry of skipDirs) {
    const folder = entry.normalize().replaceAll('\\', '/').replace(/\/$/, '');
    if (!folder.includes('/')) names.add(folder);
    else paths.add(relativePath(root, path.resolve(root, folder))).add(folder.replace(/^\//, ''));
  }
  return (name, folder) => names.has(name.normalize()) || paths.has(folder.normalize());
}

function readFolder(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw new UserError(
      `Cannot look for tests in ${folder} (${messageOf(error)}). Make the folder readable, or add it to skipDirs.`,
    );
  }
}

/** A file inside the project is found under its own name, so only a link that leads out of it adds one. */
function linksToOutsideFile(link: string, root: string): boolean {
  try {
    const target = relativePath(realpathSync(root), realpathSync(link));
    return statSync(link).isFile() && (target.startsWith('../') || path.isAbsolute(target));
  } catch {
    // A link that dangles or loops leads to no source.
    return false;
  }
}

/**
 * The project's source files, from the root and sorted. Like git, it does not enter linked folders. `onProject` is
 * given each folder that is left out for having a config file.
 */
export async function listSources(
  root: string,
  skipDirs: string[],
  asksGit = true,
  onProject?: (folder: string) => void,
): Promise<string[]> {
  const isSkipped = skipTest(root, skipDirs);
  const files: string[] = [];

  async function walk(prefix: string, above: IgnoreScope): Promise<void> {
    const folder = path.resolve(root, prefix);
    const entries = readFolder(folder);
    // What a test has attached is no source, whatever it holds.
    if (prefix.endsWith('.files/') && existsSync(folder.replace(/files$/, 'txt'))) return;
    if (prefix !== '' && entries.some((entry) => CONFIG_FILES.has(entry.name))) return onProject?.(folder);
    const scope = await enterFolder(above, folder, entries, asksGit);

    for (const entry of entries) {
      const { name } = entry;
      if (entry.isDirectory()) {
        if (name.startsWith('.') || name === 'node_modules') continue;
        if (isSkipped(name, prefix + name) || (await isLeftOut(scope, `${name}/`))) continue;
        await walk(`${prefix}${name}/`, scope);
      } else if (isSourceFile(name) && !DECLARATIONS.test(name)) {
        const isFile = entry.isFile() || linksToOutsideFile(path.join(folder, name), root);
        if (isFile && !(await isLeftOut(scope, name))) files.push(prefix + name);
      }
    }
  }

  await walk('', await scopeAbove(root, asksGit));
  return files.sort();
}
