// Reads which versions of packages are installed, for environment.json and to compare them with package-lock.json.
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { foldersUpFrom, realPathOf, relativePath } from '../model/paths.js';
import { isRecord } from '../options/check.js';
import { decodeText } from '../log/decode.js';
import { IS_PLUG_N_PLAY, pluggedPackage } from '../model/plug-n-play.js';

type Fields = Record<string, unknown>;

const DEPENDENCY_KINDS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies'];
/** Names and versions of any other form could carry a path or an address. */
const PACKAGE_NAME = /^(@[\w.~-]+\/[\w.~-]+|[a-z\d][\w.~-]*)$/i;
const VERSION = /^v?\d[\w.+-]*$/;

export const NOT_INSTALLED = 'not installed';

const fieldsOf = (value: unknown): Fields => (isRecord(value) ? value : {});

const versionIn = ({ version }: Fields): string | undefined =>
  typeof version === 'string' && VERSION.test(version) ? version.replace(/^v/, '') : undefined;

function readObject(file: string): Fields | undefined {
  try {
    const value: unknown = JSON.parse(decodeText(readFileSync(file)));
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The nearest folder, from this one upwards, that holds the file. */
function holderOf(file: string, folder: string): string | undefined {
  return foldersUpFrom(folder).find((each) => existsSync(path.join(each, file)));
}

/** Not `require.resolve`, which a package's `exports` can refuse and which remembers its answers. */
function packageFolder(name: string, from: string): string | undefined {
  if (IS_PLUG_N_PLAY) return pluggedPackage(name, from);
  const holder = holderOf(path.join('node_modules', name, 'package.json'), from);
  return holder && path.join(holder, 'node_modules', name);
}

function installedVersion(name: string, from: string): string | undefined {
  const folder = packageFolder(name, from);
  return folder && (versionIn(readObject(path.join(folder, 'package.json')) ?? {}) ?? 'unknown');
}

/** The installed versions of the packages that the project's package.json names. */
export function directDependencies(root: string): Record<string, string> {
  const from = realPathOf(root);
  const manifest = readObject(path.join(holderOf('package.json', from) ?? from, 'package.json')) ?? {};
  const names = DEPENDENCY_KINDS.flatMap((kind) => Object.keys(fieldsOf(manifest[kind])));
  return Object.fromEntries(
    names.sort().flatMap((name) => {
      const version = PACKAGE_NAME.test(name) && installedVersion(name, from);
      return version ? [[name, version]] : [];
    }),
  );
}

/** The tree of a version 1 lock file, in the flat form of later ones. */
function flatten(parent: Fields, prefix = ''): [string, unknown][] {
  return Object.entries(fieldsOf(parent.dependencies)).flatMap(([name, entry]): [string, unknown][] => {
    const location = `${prefix}node_modules/${name}`;
    return [[location, entry], ...flatten(fieldsOf(entry), `${location}/`)];
  });
}

function disagreement(top: string, location: string, entry: Fields): string[] {
  const [, parent = '', name] = /^(?:(.*)\/)?node_modules\/(.+)$/.exec(location) ?? [];
  const locked = versionIn(entry);
  if (!name || !locked || entry.link || entry.extraneous) return [];
  const installed = installedVersion(name, path.join(top, parent));
  const mayBeAbsent = entry.optional ?? entry.devOptional ?? entry.peer;
  // Where such a package is left out, the search ends at another copy, which has an entry of its own.
  if (installed === locked || (mayBeAbsent && !existsSync(path.join(top, location)))) return [];
  const place = parent && ` (in ${parent})`;
  return [`${name} ${locked} → ${installed ?? NOT_INSTALLED}${place}`];
}

/** Packages, transitive ones too, that are not installed as package-lock.json says: `name locked → installed`. */
export function lockfileDifferences(root: string): { differences: string[]; warning?: string } {
  const project = holderOf('package.json', realPathOf(root));
  const top = project && holderOf('package-lock.json', project);
  if (!project || !top || IS_PLUG_N_PLAY) return { differences: [] };
  const lock = readObject(path.join(top, 'package-lock.json'));
  if (!lock) {
    const warning = 'package-lock.json cannot be read, so the installed packages were not checked. Run: npm install';
    return { differences: [], warning };
  }
  // A lock file further up is this project's only if it lists the project as a workspace.
  const workspace = relativePath(top, project);
  if (workspace !== '' && !Object.hasOwn(fieldsOf(lock.packages), workspace)) return { differences: [] };
  const entries = isRecord(lock.packages) ? Object.entries(lock.packages) : flatten(lock);
  return { differences: entries.flatMap(([location, entry]) => disagreement(top, location, fieldsOf(entry))) };
}
