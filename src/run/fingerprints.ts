import { hash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { sep } from 'node:path';
import { importedFiles } from '../loader/import-file.js';
import { ANYTHING, inputOf, keyOf, pathsWrittenIn } from '../model/inputs.js';
import { hashOf } from '../loader/disk-cache.js';
import { isPackageFile, Resolver } from '../loader/resolver.js';
import { createTsconfigLookup } from '../loader/tsconfig.js';
import { codeOf, messageOf } from '../model/user-error.js';

/** Larger files, and those of packages, go by their status. */
const LARGEST_HASHED = 2 ** 20;
/** How far a file's time can lag behind the clock, where the file system keeps fractions of a second and where not. */
const LAG_MS = { fine: 20, coarse: 2000 };

interface Fingerprint {
  /** Equal while the input is unchanged. */
  value: string;
  /** The file or folder behind it. */
  path?: string;
  /** It changed so lately that a test may have seen it as it was before. */
  isFresh?: boolean;
}

const statusOf = (stats: Stats) => `${stats.mode} ${stats.size} ${stats.ino} ${stats.mtimeMs} ${stats.ctimeMs}`;

/** The config and rule files with what they import, as keys. They are inputs of every test. */
export const configInputs = (): string[] => Array.from(importedFiles, (file) => keyOf('read', file));

/** The state of tests' inputs. Each is looked at once and remembered, so a new run needs a new instance. */
export class Fingerprints {
  readonly #known = new Map<string, Fingerprint>();
  readonly #tsconfigOf = createTsconfigLookup();
  readonly #startedAt = Date.now();
  #resolver?: Resolver;

  constructor(private readonly variables: NodeJS.ProcessEnv) {}

  of(key: string): Fingerprint {
    let found = this.#known.get(key);
    if (!found) {
      try {
        found = this.#take(key);
      } catch (error) {
        // That a file is missing or a module cannot be found is a state like any other.
        const [kind, path] = inputOf(key);
        found = {
          value: codeOf(error) ?? messageOf(error),
          path: kind === 'import' || kind === 'require' ? undefined : path,
        };
      }
      // Short, since a digest takes in thousands.
      found.value = hashOf(key, found.value).slice(0, 16);
      this.#known.set(key, found);
    }
    return found;
  }

  /** The value, if it has been taken. */
  known(key: string): string | undefined {
    return this.#known.get(key)?.value;
  }

  /** A text that is equal for as long as all these inputs are unchanged. */
  stateOf(keys: string[]): string {
    return keys.map((key) => this.of(key).value).join();
  }

  /** Whether these are all that a test used, and it saw each of them as it is now. */
  areSure(keys: string[]): boolean {
    return keys.every((key) => key !== ANYTHING && !this.of(key).isFresh);
  }

  /** Leaves out the files that the test itself wrote, and the folders that hold them. */
  withoutOwnWrites(keys: string[]): string[] {
    const written = pathsWrittenIn(keys);
    if (written.length === 0) return keys;
    return keys.filter((key) => {
      const { path } = this.of(key);
      return path === undefined || !written.some((each) => each === path || each.startsWith(path + sep));
    });
  }

  #take(key: string): Fingerprint {
    const input = inputOf(key);
    switch (input[0]) {
      case 'import':
      case 'require': {
        const target = (this.#resolver ??= new Resolver(this.#tsconfigOf)).resolve(input[1], input[2], input[0]);
        if (target.kind !== 'file') return { value: target.key };
        const file = this.of(keyOf('read', target.path));
        const emit = target.isPackage ? '' : JSON.stringify(this.#tsconfigOf(target.path).emit);
        return { value: `${target.key} ${target.isEsm} ${emit} ${file.value}`, path: file.path, isFresh: file.isFresh };
      }
      case 'read':
        return this.#ofPath(input[1], (stats) => {
          if (!stats.isFile()) return stats.isDirectory() ? 'folder' : `device ${this.#startedAt}`;
          return stats.size > LARGEST_HASHED || isPackageFile(input[1])
            ? statusOf(stats)
            : hash('sha1', readFileSync(input[1]));
        });
      case 'stat':
        return this.#ofPath(input[1], statusOf);
      case 'list':
      case 'tree':
        return this.#ofPath(input[1], () => {
          const entries = readdirSync(input[1], { withFileTypes: true, recursive: input[0] === 'tree' });
          return hashOf(...entries.map((entry) => `${entry.parentPath} ${entry.name} ${entry.isDirectory()}`));
        });
      case 'variable':
        return { value: JSON.stringify(this.variables[input[1]] ?? null) };
      case 'variable-names':
        return { value: Object.keys(this.variables).sort().join() };
      default:
        return { value: '' };
    }
  }

  #ofPath(path: string, describe: (stats: Stats) => string): Fingerprint {
    const value = describe(statSync(path));
    // Asked again, since it may have changed while it was read.
    const { ctimeMs } = statSync(path);
    return { value, path, isFresh: ctimeMs > this.#startedAt - (ctimeMs % 1000 === 0 ? LAG_MS.coarse : LAG_MS.fine) };
  }
}
