// Starts one of our large bundles from the bytecode that an earlier run left, which saves parsing and compiling it.
import { existsSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import path from 'node:path';
import { cachedDataVersionTag } from 'node:v8';
import { Script } from 'node:vm';
import { cacheFileOf, cacheFolderOf, hashOf, openByteCache } from './disk-cache.js';
import { readBytes } from './own-files.js';

export interface OwnProgram<Exports> {
  exports: Exports;
  /** Stores what has been compiled so far. Undefined if there is no need. */
  keepBytecode?: () => void;
}

const HAS_RUN = 'has run';

/** A first run, as most in CI are, does not pay for a second. */
const hasRunBefore = () => existsSync(cacheFileOf('', HAS_RUN));

/** For the command's end. A folder that is no project's root gets no cache. */
export function noteRun(): void {
  if (!hasRunBefore() && existsSync(cacheFolderOf(''))) openByteCache('').write(HAS_RUN, Buffer.alloc(0));
}

/** Such a bundle can have no `import()` of its own: see scripts/build.js. */
export function loadOwnProgram<Exports>(name: string): OwnProgram<Exports> {
  const filename = path.join(import.meta.dirname, `${name}.cjs`);
  const require = createRequire(filename);
  if (!hasRunBefore()) return { exports: require(filename) as Exports };

  const source = readBytes(filename);
  // V8 itself notices neither damage nor other source of the same length.
  const cache = openByteCache(process.cwd(), hashOf(filename, source));
  // It changes with V8's version and flags.
  const keyNow = () => `bytecode ${name} ${process.version} ${cachedDataVersionTag()}`;
  const key = keyNow();
  const cachedData = cache.read(key);
  const wrapped = `(function (module, exports, require, __filename, __dirname) {${source.toString()}\n})`;
  const script = new Script(wrapped, { filename, cachedData });
  const module = (require.cache[filename] = Object.assign(new Module(filename), { filename, loaded: true }));
  const run = script.runInThisContext() as (...scope: unknown[]) => void;
  run(module, module.exports, require, filename, import.meta.dirname);

  const exports = module.exports as Exports;
  if (cachedData && !script.cachedDataRejected) return { exports };
  return { exports, keepBytecode: () => void (keyNow() === key && cache.write(key, script.createCachedData())) };
}
